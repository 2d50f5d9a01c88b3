import { KeyIndex, shipByName } from "../../../core/internal.js";
import { type Database, DatabaseBuilder } from "../search/database.js";
import type { IntList } from "../search/int-list.js";
import { BLANK, itemOf, joining, joins, opening } from "../search/steps.js";
import { checkSequence, isItemset } from "../sequence.js";

/** Bounds what a task holds while it reads, whatever the size of its partition. */
const SHARD_STEPS = 4_000_000;
const SHARD_ITEMS = 250_000;

/** A run of the input in compact form, with codes of its own. Its itemsets are not yet sorted. */
export interface Shard<T> {
  /** The items, each at its code. */
  items: T[];
  /** By code, the number of sequences that have the item. */
  counts: Int32Array;
  /** The number of sequences, with the empty ones that the database leaves out. */
  records: number;
  database: Database;
}

export function* packShards<T>(sequences: Iterable<unknown>): Generator<Shard<T>> {
  let packer = new Packer<T>();
  for (const sequence of sequences) {
    if (packer.add(checkSequence(sequence))) continue;
    yield packer.build();
    packer = new Packer();
  }
  yield packer.build();
}

class Packer<T> {
  private readonly codes = new KeyIndex();
  private readonly builder = new DatabaseBuilder();
  private records = 0;

  /** Tells whether there is room for another. */
  add(sequence: ArrayLike<unknown>): boolean {
    const { codes, builder } = this;
    const { steps } = builder;
    for (let i = 0; i < sequence.length; i++) {
      const element = sequence[i];
      if (isItemset(element)) this.addItemset(element);
      else steps.push(opening(codes.add(element)));
    }
    builder.end(1);
    this.records++;
    return steps.length < SHARD_STEPS && codes.size < SHARD_ITEMS;
  }

  build(): Shard<T> {
    const database = this.builder.build();
    const items = this.codes.keys as T[];
    return { items, counts: countItems(database, items.length), records: this.records, database };
  }

  private addItemset(items: Iterable<unknown>): void {
    const { steps } = this.builder;
    const start = steps.length;
    for (const item of items) {
      const code = this.codes.add(item);
      steps.push(steps.length === start ? opening(code) : joining(code));
    }
    if (steps.length === start) steps.push(BLANK);
  }
}

function countItems({ steps, starts, weights }: Database, itemCount: number): Int32Array {
  const counts = new Int32Array(itemCount);
  const countedIn = new Int32Array(itemCount).fill(-1);
  for (let sequence = 0; sequence < weights.length; sequence++) {
    for (let at = starts[sequence]; at < starts[sequence + 1]; at++) {
      const item = itemOf(steps[at]);
      if (item < 0 || countedIn[item] === sequence) continue;
      countedIn[item] = sequence;
      counts[item] += weights[sequence];
    }
  }
  return counts;
}

/** A shard in the codes of the frequent items, without the others. */
export function recode<T>({ items, database }: Shard<T>, frequent: T[], maxGap: number): Database {
  const index = new KeyIndex<T>();
  for (const item of frequent) index.add(item);
  const codes = Int32Array.from(items, (item) => index.find(item));
  const { steps, starts, weights } = database;
  const builder = new DatabaseBuilder();
  const out = builder.steps;
  // `maxGap` blanks in a row already keep two itemsets apart, and with no limit none is needed.
  const mostBlanks = maxGap === Infinity ? 0 : maxGap;
  for (let sequence = 0; sequence < weights.length; sequence++) {
    const end = starts[sequence + 1];
    const start = out.length;
    for (let at = starts[sequence], blanks = 0; at < end;) {
      const itemset = out.length;
      do {
        const code = steps[at] === BLANK ? -1 : codes[itemOf(steps[at])];
        if (code < 0) continue;
        for (; blanks > 0; blanks--) out.push(BLANK);
        out.push(opening(code));
      } while (++at < end && joins(steps[at]));
      if (out.length > itemset + 1) tidyItemset(out, itemset);
      else if (out.length === itemset && itemset > start && blanks < mostBlanks) blanks++;
    }
    builder.end(weights[sequence]);
  }
  return builder.build();
}

/** Makes one itemset of the items from `from` on: ascending, joined, and each of them once. */
function tidyItemset(list: IntList, from: number): void {
  const { values, length } = list;
  while (values[from] === BLANK) from++;
  values.subarray(from, length).sort();
  list.length = from + 1;
  for (let at = from + 1; at < length; at++) {
    const item = itemOf(values[at]);
    if (item !== itemOf(values[list.length - 1])) values[list.length++] = joining(item);
  }
}

shipByName(import.meta.url, { packShards, recode });
