import { shipByName } from "../closures/by-name.js";
import type { Part } from "../executor/part.js";
import { recordsOf } from "../operators/map-partitions.js";
import type { Jobs } from "../plan/jobs.js";
import type { PlanNode } from "../plan/node.js";
import { shippedCallback, type Work, work } from "../plan/work.js";
import { rowsOf } from "../records/batch.js";
import type { RecordIterator } from "../records/record-iterator.js";

export async function foreach<T>(
  jobs: Jobs,
  node: PlanNode,
  f: (record: T) => unknown,
): Promise<void> {
  await jobs.run(node, work(callOnEach<T>, shippedCallback(f, "foreach")));
}

async function callOnEach<T>({ input }: Part<T>, f: (record: T) => unknown): Promise<void> {
  for await (const batch of await input.open()) {
    for (const record of rowsOf(batch)) {
      const result = f(record);
      if (typeof (result as PromiseLike<unknown> | undefined)?.then === "function") await result;
    }
  }
}

/** The work of calling `f` on a partition's records. Its result is only sent back if `keep`. */
export function onPartition<T, R>(
  f: (records: RecordIterator<T>) => R,
  label: string,
  keep: boolean,
) {
  return work(callOnPartition<T, R>, shippedCallback(f, label), keep) as Work<Awaited<R>>;
}

async function callOnPartition<T, R>(
  { input, task }: Part<T>,
  f: (records: RecordIterator<T>) => R,
  keep: boolean,
) {
  const result = await f(await recordsOf(input, task));
  return keep ? result : undefined;
}

shipByName(import.meta.url, { callOnEach, callOnPartition });
