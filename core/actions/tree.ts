import { shipByName } from "../closures/by-name.js";
import type { Part } from "../executor/part.js";
import { type Combiner, combineByKey, combining, reducing } from "../operators/combine.js";
import { reshape } from "../operators/steps.js";
import { HashPartitioner } from "../partitioning/partitioner.js";
import type { Jobs } from "../plan/jobs.js";
import { oneToOne, operator, type PlanNode } from "../plan/node.js";
import { shipped, shippedFunction, work } from "../plan/work.js";
import { type Batches, PairBatch } from "../records/batch.js";
import { mapBatches } from "../records/batching.js";
import { checkInteger } from "../support/check.js";
import { aggregate, type Aggregation, foldPartition, reduce } from "./fold.js";

export async function treeReduce<T>(
  jobs: Jobs,
  node: PlanNode,
  f: (a: T, b: T) => T,
  depth: number,
): Promise<T> {
  const label = "treeReduce";
  const partials = oneToOne(
    label,
    node,
    operator(work(partial<T, T>, shippedFunction(f, label), [])),
    false,
  );
  return reduce(jobs, await mergeInLevels(jobs, partials, reducing(f, label), depth), f, label);
}

export async function treeAggregate<T, U>(
  jobs: Jobs,
  node: PlanNode,
  [zero, add, merge]: Aggregation<T, U>,
  depth: number,
): Promise<U> {
  const label = "treeAggregate";
  const fold = work(
    partial<T, U>,
    shippedFunction(add, label),
    shipped<[U]>([zero], `the zero given to ${label}`),
  );
  const partials = oneToOne(label, node, operator(fold), false);
  const merged = await mergeInLevels(
    jobs,
    partials,
    combining({ zero }, merge, merge, label),
    depth,
  );
  return aggregate(jobs, merged, [zero, merge, merge], label);
}

/** Spark's number of levels. Neighbours are merged, so the function need not be commutative. */
async function mergeInLevels(jobs: Jobs, partials: PlanNode, combiner: Combiner, depth: number) {
  const { label } = partials.origin;
  let { partitions } = await jobs.layout(partials);
  const scale = Math.max(2, Math.ceil(partitions ** (1 / checkInteger("depth", depth))));
  let node = partials;
  while (partitions > scale + Math.ceil(partitions / scale)) {
    const fewer = Math.floor(partitions / scale);
    const keyed = oneToOne(
      label,
      node,
      operator(work(keyByNeighbourhood, partitions, fewer)),
      false,
    );
    node = reshape(
      combineByKey(label, keyed, combiner, new HashPartitioner(fewer)),
      "values",
      label,
    );
    partitions = fewer;
  }
  return node;
}

async function partial<T, U>(
  part: Part<T>,
  f: (total: U, record: T) => U,
  zero: [U] | [],
): Promise<Batches> {
  return [await foldPartition(part, f, zero)];
}

async function keyByNeighbourhood({ input, index }: Part, partitions: number, fewer: number) {
  const key = Math.floor((index * fewer) / partitions);
  return mapBatches(
    await input.open(),
    (rows) =>
      new PairBatch(
        rows.map(() => key),
        rows,
      ),
  );
}

shipByName(import.meta.url, { partial, keyByNeighbourhood });
