import type { PairSink } from "../executor/input.js";
import type { Task } from "../executor/task.js";
import { compareKeys } from "../keys/compare.js";
import { sortedOrder } from "../keys/sort.js";
import type { Columns } from "../records/batch.js";
import { batchLengthFor, estimateSize, ReviewPace, rowSize, SizeTally } from "../records/size.js";
import type { Spool } from "../storage/spool.js";
import { mergeRuns, writeRun } from "./runs.js";

/** What sorting needs for each pair, besides the pair. */
const SORTING_BYTES = 24;

/** A stable sort of pairs by key, through sorted runs on disk when they do not fit in memory. */
export class Sorter implements PairSink {
  private keys: unknown[] = [];
  private values: unknown[] = [];
  private tally = new SizeTally();
  private readonly pace = new ReviewPace();
  private readonly runs: Spool[] = [];

  constructor(
    private readonly ascending: boolean,
    private readonly task: Task,
  ) {}

  add(key: unknown, value: unknown): void {
    this.keys.push(key);
    const count = this.values.push(value);
    const { pace } = this;
    if (--pace.untilGlance > 0 || !pace.isDue(estimateSize(key) + estimateSize(value))) return;
    const bytes = this.tally.update([this.keys, this.values]) + count * SORTING_BYTES;
    if (this.task.memory.isFull(bytes)) this.spill();
  }

  sorted(): Iterable<Columns> {
    if (this.runs.length === 0) return this.takeSorted();
    this.spill();
    const compare = this.ascending ? compareKeys : (a: unknown, b: unknown) => compareKeys(b, a);
    return mergeRuns(this.runs, compare, this.task);
  }

  private spill(): void {
    this.runs.push(writeRun(this.takeSorted(), this.task));
  }

  private *takeSorted(): Generator<Columns> {
    const columns = [this.keys, this.values];
    this.keys = [];
    this.values = [];
    this.tally = new SizeTally();
    const order = sortedOrder(columns[0], this.ascending);
    const step = batchLengthFor(rowSize(columns));
    for (let start = 0; start < order.length; start += step) {
      yield columns.map((column) =>
        gather(column, order, start, Math.min(order.length, start + step)),
      );
    }
  }
}

/** The values at the positions `order[start]` up to `order[end]`. */
export function gather(
  values: unknown[],
  order: Uint32Array,
  start: number,
  end: number,
): unknown[] {
  const gathered = new Array<unknown>(end - start);
  for (let i = start; i < end; i++) gathered[i - start] = values[order[i]];
  return gathered;
}
