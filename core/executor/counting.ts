import { BATCH_RECORDS } from "../records/batch.js";
import type { TaskMetrics } from "./protocol.js";

/** Evenly spaced numbers. */
export class Progression {
  constructor(
    readonly first: number,
    readonly step: number,
    readonly length: number,
  ) {}
}

/** A partition of `range`. It gives batches like any other, but a generated loop needs no arrays to count through it. */
export class Counting implements Iterable<number[]> {
  constructor(
    private readonly whole: Progression,
    private readonly metrics: TaskMetrics,
  ) {}

  *pieces(): Generator<Progression> {
    const { first, step, length } = this.whole;
    for (let at = 0; at < length; at += BATCH_RECORDS) {
      const piece = new Progression(first + at * step, step, Math.min(BATCH_RECORDS, length - at));
      this.metrics.recordsRead += piece.length;
      yield piece;
    }
  }

  *[Symbol.iterator](): Generator<number[]> {
    for (const piece of this.pieces()) yield numbersOf(piece);
  }
}

function numbersOf({ first, step, length }: Progression): number[] {
  const numbers = new Array<number>(length);
  for (let i = 0; i < length; i++) numbers[i] = first + i * step;
  return numbers;
}
