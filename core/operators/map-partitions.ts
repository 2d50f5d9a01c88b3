import { shipByName } from "../closures/by-name.js";
import type { Input } from "../executor/input.js";
import { iterable, promised } from "../executor/misuse.js";
import type { Part } from "../executor/part.js";
import type { Task } from "../executor/task.js";
import { oneToOne, operator, type PlanNode } from "../plan/node.js";
import { shippedCallback, work } from "../plan/work.js";
import { type Batches, isAsync, rowsOf } from "../records/batch.js";
import { batchesOf, forEachBatch } from "../records/batching.js";
import { RecordIterator } from "../records/record-iterator.js";
import { synchronous } from "../storage/spool.js";

/** What a function of whole partitions may return. */
export type Records<T> = Iterable<T> | AsyncIterable<T> | Promise<Iterable<T> | AsyncIterable<T>>;

type PartitionFunction = (...args: never[]) => Records<unknown>;

export function mapPartitions(
  parent: PlanNode,
  label: "mapPartitions" | "mapPartitionsWithIndex",
  f: PartitionFunction,
  keepsPartitioner: boolean,
): PlanNode {
  const call = work(callOnRecords, shippedCallback(f, label), label === "mapPartitionsWithIndex");
  return oneToOne(label, parent, operator(call), keepsPartitioner);
}

/** Calls `f` with an iterator for each input, after the partition's index if that is wanted. */
export async function callOnRecords(
  part: Part,
  f: PartitionFunction,
  withIndex: boolean,
): Promise<Batches> {
  const args: unknown[] = withIndex ? [part.index] : [];
  for (const input of part.inputs) args.push(await recordsOf(input, part.task));
  const result = await f(...(args as never[]));
  if (Array.isArray(result) && result[0] instanceof Promise) promised(Promise.all(result));
  return batchesOf(result && isAsync(result) ? result : iterable(result), part.task.batchLength);
}

export async function recordsOf<T>(input: Input<T>, task: Task): Promise<RecordIterator<T>> {
  const batches = (await synchronous(await input.open(), task))[Symbol.iterator]();
  // Whoever reads may stop at any point, and a source may hold a file open.
  task.onCompletion.push(() => batches.return?.());
  return new RecordIterator(batches);
}

export function glom(parent: PlanNode): PlanNode {
  return oneToOne("glom", parent, operator(work(gatherPartition)), false);
}

async function gatherPartition({ input, task }: Part): Promise<Batches> {
  const records: unknown[] = [];
  await task.inFull(async () =>
    forEachBatch(await input.open(), (batch) => {
      for (const record of rowsOf(batch)) records.push(record);
    }),
  );
  return [[records]];
}

shipByName(import.meta.url, { callOnRecords, gatherPartition });
