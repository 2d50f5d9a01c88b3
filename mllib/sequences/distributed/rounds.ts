import type { ActionOptions, Dataset } from "../../../core/index.js";
import { shipByName } from "../../../core/internal.js";
import { type Database, lengthOf, sumByItem } from "../search/database.js";
import { intersect } from "../search/general-insertions.js";
import { insertionsFor } from "../search/insertions.js";
import type { Query } from "../search/local-search.js";
import { visitPrefixes, walkOver } from "../search/prefixes.js";
import { opening } from "../search/steps.js";
import type { Pattern } from "../search/top-patterns.js";

/** A frequent pattern, and what it would take to search below it. */
export interface Prefix extends Pattern {
  /** The number of steps in the sequences that hold it. */
  size: number;
  /** The number of those that follow it. */
  remaining: number;
}

/** A prefix's count, size and remaining steps, in some of the data. */
type Sums = [number, number, number];

/** One distributed round: finds the frequent extensions of each prefix, by a pass over all data. */
export async function extendPrefixes(
  databases: Dataset<Database>,
  prefixes: number[][],
  query: Query,
  action?: ActionOptions,
): Promise<Prefix[][]> {
  const { minCount, itemCount } = query;
  const frequent = await databases
    .flatMap((database) => sumExtensions(database, prefixes, query))
    .reduceByKey((a, b): Sums => [a[0] + b[0], a[1] + b[1], a[2] + b[2]])
    .filter(([, [count]]) => count >= minCount)
    .collect(action);
  const extensions = prefixes.map((): Prefix[] => []);
  for (const [key, [count, size, remaining]] of frequent.sort(([a], [b]) => a - b)) {
    const index = Math.floor(key / (2 * itemCount));
    const steps = [...prefixes[index], key % (2 * itemCount)];
    extensions[index].push({ steps, count, size, remaining });
  }
  return extensions;
}

function* sumExtensions(
  database: Database,
  prefixes: number[][],
  { itemCount, maxGap }: Query,
): Generator<[number, Sums]> {
  if (prefixes[0].length === 0) {
    const { counts, sizes, remaining } = sumByItem(database, itemCount);
    for (const [item, count] of counts.entries()) {
      if (count > 0) yield [opening(item), [count, sizes[item], remaining[item]]];
    }
    return;
  }
  const walk = walkOver(database, itemCount, maxGap);
  for (const index of visitPrefixes(walk, prefixes, 1)) {
    const { backlog } = walk;
    walk.tally(1);
    walk.descend();
    while (walk.backlog > backlog && walk.next()) {
      const sums: Sums = [walk.count, 0, 0];
      walk.forEachSupporter((sequence, remaining) => {
        sums[1] += lengthOf(database, sequence);
        sums[2] += remaining;
      });
      yield [index * 2 * itemCount + walk.pattern.values[walk.pattern.length - 1], sums];
    }
  }
}

/** The numbers of the prefixes that are closed, where no one task has all of their sequences. */
export async function closedAmong(
  databases: Dataset<Database>,
  prefixes: number[][],
  query: Query,
  action?: ActionOptions,
): Promise<Set<number>> {
  const closed = await databases
    .flatMap((database) => findInsertions(database, prefixes, query))
    .reduceByKey(intersect)
    .filter(([, insertions]) => insertions.length === 0)
    .collect(action);
  return new Set(closed.map(([index]) => index));
}

function* findInsertions(
  database: Database,
  prefixes: number[][],
  { itemCount, maxGap }: Query,
): Generator<[number, number[]]> {
  const walk = walkOver(database, itemCount, maxGap);
  const insertions = insertionsFor(walk, maxGap);
  for (const index of visitPrefixes(walk, prefixes, 1)) yield [index, insertions.common()];
}

shipByName(import.meta.url, { sumExtensions, findInsertions, intersect });
