import { getHeapStatistics } from "node:v8";
import { collectGarbage } from "../support/gc.js";

/** How an executor's memory is shared out. */
export class Memory {
  /** For each table or sort. A task seldom has more than two alive: one emptying, one filling. */
  readonly tableBytes: number;
  /** For each buffer of records on their way to a file. */
  readonly bufferBytes: number;
  /** For the executor's own copies of cached blocks. */
  readonly cacheBytes: number;
  /** The most that the values of one key may take, where they have to be in memory together. */
  readonly groupBytes: number;

  constructor(
    readonly totalBytes: number,
    spillBytes = Infinity,
  ) {
    this.tableBytes = Math.min(totalBytes / 4, spillBytes);
    this.bufferBytes = Math.min(totalBytes / 32, 16 << 20, spillBytes);
    this.cacheBytes = Math.min(totalBytes / 8, spillBytes);
    this.groupBytes = totalBytes / 3;
  }

  /** Whether a table of about this size should go to disk. Estimates err, so the heap has a say. */
  isFull(estimatedBytes: number): boolean {
    if (estimatedBytes > this.tableBytes) return true;
    // Spilling a small table would not help, whatever it is that fills the heap.
    return estimatedBytes > this.tableBytes / 256 && this.isHeapTight();
  }

  private isHeapTight(): boolean {
    const used = () => getHeapStatistics().used_heap_size;
    if (used() < 0.85 * this.totalBytes) return false;
    collectGarbage();
    return used() > 0.6 * this.totalBytes;
  }
}
