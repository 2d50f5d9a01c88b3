import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { suiteContext } from "../../support/context.js";
import { fileOf, folderOf } from "./files.js";

const sc = suiteContext();

test("wholeTextFiles gives each file's URI and text", async () => {
  const folder = folderOf({ b: "é\r\n\n", a: "", "c.gz": gzipSync("packed") });
  expect(await sc.wholeTextFiles(folder).collect()).toEqual([
    [`file:${join(folder, "a")}`, ""],
    [`file:${join(folder, "b")}`, "é\r\n\n"],
    [`file:${join(folder, "c.gz")}`, "packed"],
  ]);
});

test("binaryFiles gives the bytes as they are on disk", async () => {
  const files = {
    a: Buffer.alloc(0),
    b: Buffer.alloc(200_000, "\xff\0", "latin1"),
    "c.gz": gzipSync("x"),
  };
  const folder = folderOf(files);
  expect(await sc.binaryFiles(folder).collect()).toEqual(
    Object.entries(files).map(([name, bytes]) => [`file:${join(folder, name)}`, bytes]),
  );
});

test.each([3, 1000, 70_000])("binaryRecords cuts records of %i bytes", async (length) => {
  const bytes = Buffer.from(Array.from({ length: 210_000 }, (_, i) => i % 251));
  bytes.set([0x1f, 0x8b, 0x08]);
  for (const path of [fileOf(bytes), fileOf(gzipSync(bytes), "a.gz")]) {
    const records = await sc.binaryRecords(path, length).collect();
    expect(new Set(records.map((record) => record.length))).toEqual(new Set([length]));
    expect(Buffer.concat(records).equals(bytes)).toBe(true);
  }
});

test("binaryRecords splits a large file between records", async () => {
  const length = 1_000_003;
  const records = Array.from({ length: 40 }, (_, i) => Buffer.alloc(length, i));
  const ends = sc
    .binaryRecords(fileOf(Buffer.concat(records)), length)
    .map((r) => [r[0], r.at(-1)]);
  expect(await ends.getNumPartitions()).toBe(2);
  expect(await ends.collect()).toEqual(records.map((_, i) => [i, i]));
});

test("binaryRecords refuses a partial record", async () => {
  await expect(sc.binaryRecords(fileOf("12345"), 3).count()).rejects.toThrow("ends with 2 bytes");
  expect(() => sc.binaryRecords("a", 0)).toThrow("recordLength");
});
