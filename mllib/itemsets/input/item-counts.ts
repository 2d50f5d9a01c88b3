import type { ActionOptions, Dataset } from "../../../core/index.js";
import { type KeyIndex, shipByName } from "../../../core/internal.js";
import { checkRecordCount, commonestItems, type ItemCount } from "../../shared/item-counts.js";
import { indexOfItems } from "../../shared/items.js";
import { weighIds } from "../../shared/rows.js";
import type { Baskets } from "./baskets.js";

export async function countTransactions<T>(
  blocks: Dataset<Baskets<T>>,
  action: ActionOptions,
): Promise<number> {
  const counts = blocks.map(({ weights }) => weights.reduce((sum, weight) => sum + weight, 0));
  return checkRecordCount((await counts.collect(action)).reduce((sum, count) => sum + count, 0));
}

export interface ItemQuery {
  ignored: readonly unknown[];
  minCount: number;
  /** How many items to keep at most. */
  limit?: number;
}

/** The frequent items: commonest first, and in ascending order where they tie. */
export function frequentItems<T>(
  blocks: Dataset<Baskets<T>>,
  { ignored, ...limits }: ItemQuery,
  action: ActionOptions,
): Promise<ItemCount<T>[]> {
  const skipped = indexOfItems(ignored);
  const counts = blocks.flatMap((block) => countItems(block, skipped)).reduceByKey((a, b) => a + b);
  return commonestItems(counts, limits, action);
}

function countItems<T>(block: Baskets<T>, skipped: KeyIndex): ItemCount<T>[] {
  const counts = weighIds(block, block.items.length);
  return block.items
    .map((item, id): ItemCount<T> => [item, counts[id]])
    .filter(([item]) => skipped.size === 0 || skipped.find(item) < 0);
}

shipByName(import.meta.url, { countItems });
