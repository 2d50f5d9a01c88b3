import type { PairSink } from "../executor/input.js";
import type { Task } from "../executor/task.js";
import { KeyIndex } from "../keys/key-index.js";
import type { Columns } from "../records/batch.js";
import { ReviewPace, SizeTally } from "../records/size.js";
import type { Block } from "../storage/blocks.js";
import type { Spool } from "../storage/spool.js";
import { formatBytes, show } from "../support/check.js";
import { PermanentError } from "../support/errors.js";
import { Overflow, readNumbered } from "./overflow.js";
import { mergeRuns, writeRun } from "./runs.js";

/** Only keys with the very same hash stay together this long. */
const DEEPEST = 6;

/**
 * Gathers records by key, and gives the keys in the order first seen. When memory is full, all it
 * has and all that follows goes to disk in buckets. Each bucket is then gathered on its own, and
 * the results are merged back into that order. So spilling changes neither values nor order.
 */
export abstract class Table {
  readonly index = new KeyIndex();
  /** Once set, records go there instead. */
  bypass: PairSink | undefined = undefined;
  readonly pace = new ReviewPace();
  private overflow?: Overflow;
  protected keyTally = new SizeTally();
  /** The stream that records are coming from. */
  protected stream = 0;
  private depth = 0;
  /** For each slot, in a table that gathers a bucket. In the first table, the slot itself serves. */
  private ordinals?: number[];

  constructor(protected readonly task: Task) {}

  /** An empty table of the same kind. */
  protected abstract blank(): Table;
  /** Takes one record that was on disk. */
  protected abstract put(slot: number, value: unknown): void;
  /** Hands over records from which `put` would rebuild the table, stream by stream, and empties it. */
  protected abstract dump(to: Overflow, write: (slot: number, value: unknown) => void): void;
  /** The keys in slot order, and what belongs to them in further columns. */
  protected abstract rows(): Iterable<Columns>;
  /** The slot of a key that is too large to gather, and its row, given its records on disk. */
  protected hotSlot?(): number | undefined;
  protected hotRow?(streams: Block[][]): unknown[];

  turnTo(stream: number): void {
    this.stream = stream;
    this.overflow?.turnTo(stream);
  }

  *results(): Generator<Columns> {
    if (!this.overflow) yield* this.rows();
    else for (const [, ...columns] of this.numberedResults()) yield columns;
  }

  protected keyBytes(): number {
    return this.keyTally.update([this.index.keys]) + this.index.bytes;
  }

  protected spill(): void {
    if (this.depth === DEEPEST) return;
    const { keys } = this.index;
    const ordinalOf = (slot: number) => this.ordinals?.[slot] ?? slot;
    const slot = this.hotSlot?.();
    const hot = slot === undefined ? undefined : { key: keys[slot], ordinal: ordinalOf(slot) };
    const overflow = new Overflow(this.task, this.depth, keys.length, hot);
    this.dump(overflow, (slot, value) =>
      overflow.addNumbered(keys[slot], [ordinalOf(slot), value]),
    );
    overflow.turnTo(this.stream);
    this.index.clear();
    this.ordinals &&= [];
    this.bypass = this.overflow = overflow;
  }

  /** Rows with their ordinals as a first column. */
  private *numberedResults(): Generator<Columns> {
    const { overflow, task } = this;
    if (!overflow) {
      let slot = 0;
      for (const columns of this.rows()) {
        yield [this.ordinals!.slice(slot, (slot += columns[0].length)), ...columns];
      }
      return;
    }
    overflow.finish();
    const runs: Spool[] = [];
    for (let bucket = 0; bucket < overflow.buckets; bucket++) {
      const streams = overflow.streamsOf(bucket);
      if (streams.some((blocks) => blocks.length > 0)) runs.push(this.gatherBucket(streams));
    }
    if (overflow.hot && this.hotRow) {
      const row = [
        overflow.hot.ordinal,
        overflow.hot.key,
        ...this.hotRow(overflow.streamsOf(overflow.buckets)),
      ];
      runs.push(writeRun([row.map((cell) => [cell])], task));
    }
    overflow.discardUnlessHot();
    yield* mergeRuns(runs, (a: number, b: number) => a - b, task);
  }

  private gatherBucket(streams: Block[][]): Spool {
    const table = this.blank();
    table.depth = this.depth + 1;
    table.ordinals = [];
    streams.forEach((blocks, stream) => table.replay(stream, blocks));
    return writeRun(table.numberedResults(), this.task);
  }

  protected replay(stream: number, blocks: Block[]): void {
    this.turnTo(stream);
    for (const [keys, values] of readNumbered(blocks)) {
      for (let i = 0; i < keys.length; i++) {
        if (this.overflow) {
          this.overflow.addNumbered(keys[i], values[i]);
          continue;
        }
        const slot = this.index.add(keys[i]);
        if (slot === this.ordinals!.length) this.ordinals!.push(values[i][0]);
        this.put(slot, values[i][1]);
      }
    }
  }
}

export function groupTooLarge(key: unknown, { memory }: Task): Error {
  return new PermanentError(
    `The values of the key ${show(key)} take more than ${formatBytes(memory.groupBytes)}, too much ` +
      `to hold at once. Fold them into something small with reduceByKey or aggregateByKey, ` +
      `or raise spark.executor.memory (now ${formatBytes(memory.totalBytes)}).`,
  );
}
