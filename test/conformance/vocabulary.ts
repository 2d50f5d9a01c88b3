// What the Firesteel programs need in order to read like their twins.
import type { SparkContext } from "firesteel";
import { expect } from "vitest";

export type Program = (sc: SparkContext) => unknown;
export type Programs = Record<string, Program>;

export const add = (a, b) => a + b;

/** Python's `sorted`. It owes nothing to Firesteel's own ordering, which is under test. */
export function sorted(values) {
  return [...values].sort(compare);
}

function compare(a, b) {
  if (!Array.isArray(a)) return a < b ? -1 : Number(a > b);
  const orders = a.slice(0, b.length).map((each, i) => compare(each, b[i]));
  return orders.find(Boolean) ?? a.length - b.length;
}

/** A program that must fail, and for the right reason. Spark's class of error is not compared. */
export function throws(message: RegExp, program: Program): Program {
  return async (sc) => {
    await expect(async () => program(sc)).rejects.toThrow(message);
    return { throws: expect.any(String) };
  };
}
