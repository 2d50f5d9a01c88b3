import fc from "fast-check";
import { expect, test } from "vitest";
import { suiteContext } from "../../support/context.js";
import { watchWarnings } from "../../support/warnings.js";
import { contentsOf, fileOf, outputPath } from "./files.js";

const sc = suiteContext();
const twoBadRows = '{"a":1}\r\n\r\n  \r\n{"a":2}\r\n{"a":\r\n{"a":3}\r\nnope\r\n';

test("reads back what it saves, in any number of partitions", async () => {
  const values = fc.array(fc.jsonValue({ maxDepth: 2, stringUnit: "grapheme" }));
  await fc.assert(
    fc.asyncProperty(values, fc.integer({ min: 1, max: 20 }), async (records, count) => {
      const path = outputPath();
      await sc.parallelize(records, 2).saveAsJsonFile(path);
      expect(await sc.jsonFile(path, count).collect()).toEqual(JSON.parse(JSON.stringify(records)));
    }),
    { seed: 3, numRuns: 25 },
  );
});

test.each([1, 3, 100])("names the line of a malformed row in %i partitions", async (count) => {
  const path = fileOf(twoBadRows.replace("nope", "4"));
  await expect(sc.jsonFile(path, count).count()).rejects.toThrow(
    `${path}, line 5: '{"a":' is not JSON`,
  );
});

test("skips and counts malformed rows when asked", async () => {
  const warnings = watchWarnings();
  const skipped = sc.longAccumulator();
  const rows = sc.jsonFile(fileOf(twoBadRows), 5, { skipMalformed: skipped });
  expect(await rows.collect()).toEqual([{ a: 1 }, { a: 2 }, { a: 3 }]);
  expect(skipped.value).toBe(2);
  expect(warnings()).toEqual([expect.stringMatching(/input\.txt, such as line [57]/)]);
});

test("explains a file that is one document", async () => {
  const table = [{ a: 1 }, { a: 2 }];
  const indented = fileOf(JSON.stringify(table, null, 2));
  await expect(sc.jsonFile(indented, 1).count()).rejects.toThrow("one value on each line");
  const warnings = watchWarnings();
  expect(await sc.jsonFile(fileOf(JSON.stringify(table))).collect()).toEqual([table]);
  expect(warnings()).toEqual([expect.stringContaining("is one JSON array")]);
});

test("never rounds a large integer silently", async () => {
  const warnings = watchWarnings();
  const path = fileOf('[-9007199254740993,"\\" 9007199254740993",0.12345678901234567,7]');
  const rest = ['" 9007199254740993', Number("0.12345678901234567"), 7];
  const read = (bigIntegers) => sc.jsonFile(path, { bigIntegers }).first();
  expect(await read("bigint")).toEqual([-9007199254740993n, ...rest]);
  expect(await read("string")).toEqual(["-9007199254740993", ...rest]);
  expect(await read("number")).toEqual([-9007199254740992, ...rest]);
  expect(warnings()).toEqual([]);
  expect(await read(undefined)).toEqual([-9007199254740992, ...rest]);
  expect(warnings()).toEqual([expect.stringContaining("bigIntegers")]);
});

test("reads Python's NaN and Infinity, but only where a number may stand", async () => {
  const path = fileOf('{"a": NaN, "b": [-Infinity, " NaN"]}');
  expect(await sc.jsonFile(path).collect()).toEqual([{ a: NaN, b: [-Infinity, " NaN"] }]);
  await expect(sc.jsonFile(fileOf("{ NaN: 1}")).count()).rejects.toThrow("is not JSON");
});

test("saves the values that JSON.stringify would lose", async () => {
  const path = outputPath();
  const records = [
    { id: 2n ** 64n, at: new Date(0), ratio: NaN },
    [new Set([1]), new Map([["a", 1]]), new Map([[1, 2]]), Int32Array.of(3)],
    undefined,
  ];
  await sc.parallelize(records, 1).saveAsJsonFile(path);
  expect(contentsOf(path)["part-00000"].split("\n")).toEqual([
    '{"id":18446744073709551616,"at":"1970-01-01T00:00:00.000Z","ratio":"NaN"}',
    '[[1],{"a":1},[[1,2]],[3]]',
    "null",
    "",
  ]);
});
