import { crc32 } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { decodeColumns, encodeColumns } from "../../../dist/core/records/frames.js";
import { anyKey } from "../../support/arbitraries.js";

const { column } = fc.letrec((shape) => ({
  column: fc.oneof(
    ...[
      fc.nat(255),
      fc.integer(),
      fc.double(),
      fc.constantFrom(0, -0, 1),
      fc.string(),
      fc.string({ unit: fc.constantFrom("é", "Ж", "😀", "\udc00") }),
      fc.tuple(fc.string(), fc.double()),
      anyKey,
    ].map((value) => fc.array(value)),
    fc.array(shape("column"), { maxLength: 3 }),
  ),
}));

test("a column comes back as it was, whatever its shape", () => {
  fc.assert(
    fc.property(column, (values) => {
      expect(decodeColumns(encodeColumns([values]))).toStrictEqual([values]);
    }),
    { seed: 1, numRuns: 2000 },
  );
});

test("a frame that is cut short or altered is an error", () => {
  fc.assert(
    fc.property(column, fc.nat(), fc.integer({ min: 1, max: 255 }), (values, place, bits) => {
      const frame = encodeColumns([values]);
      expect(() => decodeColumns(frame.subarray(0, place % frame.length))).toThrow();
      frame[place % frame.length] ^= bits;
      expect(() => decodeColumns(frame)).toThrow();
    }),
    { seed: 2, numRuns: 2000 },
  );
});

test("altered bytes under a mended checksum give an error, or no more data than they hold", () => {
  const weight = (value) =>
    Array.isArray(value) ? value.reduce((sum, each) => sum + weight(each), 1) : 1;
  const edits = fc.array(fc.tuple(fc.nat(), fc.constantFrom(0, 1, 5, 6, 7, 127, 255)), {
    minLength: 1,
    maxLength: 4,
  });
  fc.assert(
    fc.property(column, edits, (values, changes) => {
      const frame = Buffer.from(encodeColumns([values]));
      for (const [place, byte] of changes) frame[8 + (place % (frame.length - 8))] = byte;
      frame.writeUInt32LE(crc32(frame.subarray(8)), 4);
      try {
        return weight(decodeColumns(frame)) <= 2 * frame.length;
      } catch (error) {
        return error instanceof Error && !/call stack|allocation|array length/i.test(error.message);
      }
    }),
    { seed: 3, numRuns: 5000 },
  );
});
