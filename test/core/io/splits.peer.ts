import { expect, test } from "vitest";
import { runPySpark } from "../../support/peers/spark.js";
import { folderOf } from "./files.js";
import { splitCases } from "./split-cases.js";

test("Apache Spark still gives the recorded partition sizes", async () => {
  // Spark sorts what a glob matches, but not what a folder holds.
  const questions = splitCases.map((c) => [c.reader, `${folderOf(c.files)}/*`, c.minPartitions]);
  const script = new URL("partition_sizes.py", import.meta.url);
  const printed = await runPySpark(script, [], JSON.stringify(questions));
  expect(JSON.parse(printed)).toEqual(splitCases.map(({ sizes }) => sizes));
});
