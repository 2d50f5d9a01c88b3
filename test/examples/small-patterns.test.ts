import { expect, test } from "vitest";
import { runExample } from "./run-example.js";

test("the small baskets and sequences give the textbook's answers", async () => {
  const { code, stdout, stderr } = await runExample("small-patterns");
  expect([code, stderr]).toEqual([0, ""]);
  expect(stdout.match(/^\d+ .*/gm)).toEqual([
    "18 itemsets at support 0.6",
    "30 rules at confidence 0.7",
    "30 rules from the same itemsets, built by hand",
    "14 sequences at support 0.7",
  ]);
  expect(stdout).toContain("{a,c,f,m}: 3");
  expect(stdout).toContain("{c} => {p}: (confidence: 0.75; lift: 1.25)");
  expect(stdout).toContain("<{a},{c},{b}>: 3");
});
