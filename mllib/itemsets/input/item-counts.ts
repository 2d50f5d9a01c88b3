import type { ActionOptions, Dataset } from "../../../core/index.js";
import { compareKeys, type KeyIndex, shipByName } from "../../../core/internal.js";
import { indexOfItems } from "../options.js";
import { weighIds } from "../tables/rows.js";
import type { ItemRows } from "./baskets.js";

export type ItemCount<T> = [item: T, count: number];

export async function countTransactions<T>(
  blocks: Dataset<ItemRows<T>>,
  action: ActionOptions,
): Promise<number> {
  const counts = blocks.map(({ weights }) => weights.reduce((sum, weight) => sum + weight, 0));
  return (await counts.collect(action)).reduce((sum, count) => sum + count, 0);
}

export interface ItemQuery {
  ignored: readonly unknown[];
  minCount: number;
  /** How many items to keep at most. */
  limit?: number;
}

/** The frequent items: commonest first, and in ascending order where they tie. */
export async function frequentItems<T>(
  blocks: Dataset<ItemRows<T>>,
  { ignored, minCount, limit = Infinity }: ItemQuery,
  action: ActionOptions,
): Promise<ItemCount<T>[]> {
  const skipped = indexOfItems(ignored);
  const counts = await blocks
    .flatMap((block) => countItems(block, skipped))
    .reduceByKey((a, b) => a + b)
    .filter(([, count]) => count >= minCount)
    .mapPartitions((frequent) => commonest(frequent, limit))
    .collect(action);
  return commonest(counts, limit);
}

function countItems<T>(block: ItemRows<T>, skipped: KeyIndex): ItemCount<T>[] {
  const counts = weighIds(block, block.items.length);
  return block.items
    .map((item, id): ItemCount<T> => [item, counts[id]])
    .filter(([item]) => skipped.size === 0 || skipped.find(item) < 0);
}

function commonest<T>(counts: Iterable<ItemCount<T>>, limit: number): ItemCount<T>[] {
  return [...counts].sort(commonestFirst).slice(0, limit);
}

export function commonestFirst<T>(a: readonly [T, number], b: readonly [T, number]): number {
  return b[1] - a[1] || compareKeys(a[0], b[0]);
}

shipByName(import.meta.url, { countItems, commonest });
