import { expect, test } from "vitest";
import { projectRoot } from "../support/cache.js";
import { run } from "../support/command.js";

test("the benchmark compiles Scala, and agrees with real Spark", async () => {
  const args = ["--import", "tsx", "bench/main.ts", "trivial", "--runs", "1"];
  const table = await run({ file: process.execPath, args, cwd: projectRoot });
  expect(table).toMatch(/^\| trivial, cold \| Spark \(Scala\) \| \d/m);
  expect(table.match(/^\| +\| Firesteel .*× \|/gm)).toHaveLength(3);
});
