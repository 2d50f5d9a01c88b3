import { expect, test } from "vitest";
import { entrantsFor } from "../../bench/contenders.js";
import { measure } from "../../bench/measure.js";
import { projectRoot } from "../support/cache.js";
import { run } from "../support/command.js";

test("the benchmark compiles Scala, and agrees with real Spark", async () => {
  const args = ["--import", "tsx", "bench/main.ts", "trivial", "--runs", "1"];
  const table = await run({ file: process.execPath, args, cwd: projectRoot });
  expect(table).toMatch(/^\| trivial, cold \| Spark \(Scala\) \| \d/m);
  expect(table.match(/^\| +\| Firesteel .*× \|/gm)).toHaveLength(3);
});

test.each(["windowed-counts", "running-counts"])(
  "%s agrees with its twin at a small size",
  async (program) => {
    const entrants = await entrantsFor(program, ["12", "300", "1000"], "warm");
    // It rejects if any batch's checksum differs.
    expect(await measure(entrants, "warm", 0)).toHaveLength(2);
  },
);
