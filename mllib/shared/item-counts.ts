import type { ActionOptions, Dataset } from "../../core/index.js";
import { compareKeys } from "../../core/internal.js";

export type ItemCount<T> = [item: T, count: number];

/** The miners count in 32 bits. */
const MOST_RECORDS = 2 ** 31 - 1;

export function checkRecordCount(total: number): number {
  if (total <= MOST_RECORDS) return total;
  throw new RangeError(`At most ${MOST_RECORDS} records can be mined. Mine a sample.`);
}

/** Up to `limit` items that reach `minCount`: commonest first, and ascending where they tie. */
export async function commonestItems<T>(
  counts: Dataset<ItemCount<T>>,
  { minCount, limit = Infinity }: { minCount: number; limit?: number },
  action?: ActionOptions,
): Promise<ItemCount<T>[]> {
  const frequent = counts.filter(([, count]) => count >= minCount);
  return limit === Infinity
    ? (await frequent.collect(action)).sort(commonestFirst)
    : frequent.takeOrdered(limit, ([item, count]) => [-count, item], action);
}

export function commonestFirst<T>(a: readonly [T, number], b: readonly [T, number]): number {
  return b[1] - a[1] || compareKeys(a[0], b[0]);
}
