import type { ActionOptions, Dataset } from "../../core/index.js";
import { compareKeys, shipByName } from "../../core/internal.js";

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
  const candidates = await counts
    .filter(([, count]) => count >= minCount)
    .mapPartitions((frequent) => commonest(frequent, limit))
    .collect(action);
  return commonest(candidates, limit);
}

function commonest<T>(counts: Iterable<ItemCount<T>>, limit: number): ItemCount<T>[] {
  return [...counts].sort(commonestFirst).slice(0, limit);
}

export function commonestFirst<T>(a: readonly [T, number], b: readonly [T, number]): number {
  return b[1] - a[1] || compareKeys(a[0], b[0]);
}

shipByName(import.meta.url, { commonest });
