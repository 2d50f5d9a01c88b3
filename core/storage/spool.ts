import type { Task } from "../executor/task.js";
import { type Batch, type Batches, isAsync } from "../records/batch.js";
import { forEachBatch } from "../records/batching.js";
import { decodeFrame, encodeFrame } from "../records/frames.js";
import { type BlockFile, readFrames } from "./blocks.js";

/** Frames that are written once and read any number of times: in memory if few, else on disk. */
export class Spool {
  private pending: Uint8Array[] = [];
  private pendingBytes = 0;

  constructor(
    private readonly file: BlockFile,
    private readonly memoryBytes: number,
  ) {}

  add(frame: Uint8Array): void {
    this.pending.push(frame);
    this.pendingBytes += frame.length;
    if (this.pendingBytes > this.memoryBytes) this.flush();
  }

  flush(): void {
    this.file.append(this.pending);
    this.pending = [];
    this.pendingBytes = 0;
  }

  *frames(): Generator<Uint8Array> {
    yield* readFrames(this.file.whole);
    yield* this.pending;
  }

  *batches<T>(): Generator<Batch<T>> {
    for (const frame of this.frames()) yield decodeFrame(frame);
  }

  discard(): void {
    this.pending = [];
    this.file.remove();
  }
}

export async function spoolOf(batches: Batches, task: Task): Promise<Spool> {
  const spool = new Spool(task.temporaryFile(), task.memory.bufferBytes);
  await task.inFull(() => forEachBatch(batches, (batch) => spool.add(encodeFrame(batch))));
  return spool;
}

/** The same batches for a reader that cannot wait. Asynchronous ones are staged first. */
export async function synchronous<T>(batches: Batches<T>, task: Task): Promise<Iterable<Batch<T>>> {
  return isAsync(batches) ? (await spoolOf(batches, task)).batches<T>() : batches;
}
