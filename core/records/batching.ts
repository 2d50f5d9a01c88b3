import {
  type Batch,
  type Batches,
  type Columns,
  flatMapBatches,
  isAsync,
  PairBatch,
  rowsOf,
} from "./batch.js";
import { averageSize, batchLengthFor } from "./size.js";

/**
 * Says how long the next batch should be. The first holds one record, because nothing is known of
 * the records' size, and they grow from there up to what that size allows.
 */
export class BatchSizer {
  length = 1;
  private passed = 0;

  /** A batch ends at each multiple of `most`, so a reader that wants so many causes no more work. */
  constructor(private readonly most = Infinity) {}

  /** Learns from a batch on its way out. */
  pass<B extends Batch>(batch: B): B {
    const bytes = Array.isArray(batch)
      ? averageSize(batch, 0, 2)
      : averageSize(batch.keys, 0, 2) + averageSize(batch.values, 0, 2);
    this.passed += batch.length;
    const untilMost = this.most - (this.passed % this.most);
    this.length = Math.min(untilMost, this.length * 16, batchLengthFor(bytes));
    return batch;
  }
}

/** Gathers single records into batches, pulling no further than the batch in hand needs. */
export function batchesOf<T>(records: Iterable<T> | AsyncIterable<T>, most?: number): Batches<T> {
  const sizer = new BatchSizer(most);
  let batch: T[] = [];
  const cut = () => {
    const full = batch;
    batch = [];
    return sizer.pass(full);
  };
  if (isAsync(records)) {
    return (async function* () {
      for await (const record of records) if (batch.push(record) >= sizer.length) yield cut();
      if (batch.length > 0) yield batch;
    })();
  }
  return (function* () {
    for (const record of records) if (batch.push(record) >= sizer.length) yield cut();
    if (batch.length > 0) yield batch;
  })();
}

export function* pairBatchesOf(slices: Iterable<Columns>): Generator<PairBatch> {
  for (const [keys, values] of slices) yield new PairBatch(keys, values);
}

export function mapBatches<T, U>(source: Batches<T>, f: (rows: T[]) => Batch<U>): Batches<U> {
  return flatMapBatches(source, (batch) => [f(rowsOf(batch))]);
}

export async function forEachBatch<T>(source: Batches<T>, f: (batch: Batch<T>) => void) {
  if (isAsync(source)) for await (const batch of source) f(batch);
  else for (const batch of source) f(batch);
}
