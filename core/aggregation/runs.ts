import type { Task } from "../executor/task.js";
import type { Columns } from "../records/batch.js";
import { decodeColumns, encodeColumns } from "../records/frames.js";
import { batchLengthFor, rowSize, slicesOf } from "../records/size.js";
import { Spool } from "../storage/spool.js";

/** Small, because a merge holds a frame of each of its runs. */
const FRAME_BYTES = 1 << 17;
const WRITE_BYTES = 1 << 20;
const MOST_RUNS_AT_ONCE = 80;

type Compare = (a: never, b: never) => number;

/** Puts rows that are in order on disk. */
export function writeRun(slices: Iterable<Columns>, task: Task): Spool {
  const run = new Spool(task.temporaryFile(), WRITE_BYTES);
  for (const slice of slices) {
    for (const columns of slicesOf(slice, FRAME_BYTES)) run.add(encodeColumns(columns));
  }
  run.flush();
  return run;
}

/** Merges runs by their first column, and discards them. On a tie the earlier run comes first. */
export function mergeRuns(runs: Spool[], compare: Compare, task: Task): Iterable<Columns> {
  while (runs.length > MOST_RUNS_AT_ONCE) {
    const longer: Spool[] = [];
    for (let start = 0; start < runs.length; start += MOST_RUNS_AT_ONCE) {
      longer.push(writeRun(merge(runs.slice(start, start + MOST_RUNS_AT_ONCE), compare), task));
    }
    runs = longer;
  }
  return merge(runs, compare);
}

class Cursor {
  columns: Columns = [[]];
  row = -1;
  key: unknown;
  /** How many of its present rows make a batch. */
  batchLength = 1;
  private readonly frames: Iterator<Uint8Array>;

  constructor(
    private readonly run: Spool,
    readonly rank: number,
  ) {
    this.frames = run.frames();
  }

  advance(): boolean {
    if (++this.row === this.columns[0].length) {
      const frame = this.frames.next();
      if (frame.done) {
        this.run.discard();
        return false;
      }
      this.columns = decodeColumns(frame.value);
      this.batchLength = batchLengthFor(rowSize(this.columns));
      this.row = 0;
    }
    this.key = this.columns[0][this.row];
    return true;
  }
}

function* merge(runs: Spool[], compare: Compare): Generator<Columns> {
  const order = (a: Cursor, b: Cursor) =>
    compare(a.key as never, b.key as never) || a.rank - b.rank;
  // A sorted array is a heap.
  const heap = runs
    .map((run, rank) => new Cursor(run, rank))
    .filter((cursor) => cursor.advance())
    .sort(order);
  while (heap.length > 0) {
    const out: Columns = heap[0].columns.map(() => []);
    for (let fullness = 0; fullness < 1 && heap.length > 0;) {
      const [least] = heap;
      for (let i = 0; i < out.length; i++) out[i].push(least.columns[i][least.row]);
      fullness += 1 / least.batchLength;
      const moved = least.advance() ? least : heap.pop()!;
      if (heap.length > 0) siftDown(heap, moved, order);
    }
    yield out;
  }
}

function siftDown(heap: Cursor[], cursor: Cursor, order: (a: Cursor, b: Cursor) => number): void {
  let at = 0;
  for (let child = 1; child < heap.length; at = child, child = 2 * at + 1) {
    if (child + 1 < heap.length && order(heap[child + 1], heap[child]) < 0) child++;
    if (order(cursor, heap[child]) < 0) break;
    heap[at] = heap[child];
  }
  heap[at] = cursor;
}
