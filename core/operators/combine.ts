import { CombineTable } from "../aggregation/combine-table.js";
import { shipByName } from "../closures/by-name.js";
import type { Part } from "../executor/part.js";
import type { PartitionerChoice } from "../partitioning/choose.js";
import type { Partitioner } from "../partitioning/partitioner.js";
import { operator, type PlanNode } from "../plan/node.js";
import { type Shipped, shipped, shippedFunction, work } from "../plan/work.js";
import type { Batches } from "../records/batch.js";
import { pairBatchesOf } from "../records/batching.js";
import { copier } from "../records/copy.js";
import { pairsAsTheyAre, regroup, writeShuffle } from "./regroup.js";
import { reshape } from "./steps.js";

type Create = (value: never) => unknown;
type Merge = (combined: never, value: never) => unknown;
/** How a key's first value becomes a combined one. Without it, the two are of one type. */
type Start = Create | { zero: unknown } | undefined;

export interface Combiner {
  start?: Start | Shipped<Start>;
  mergeValue: Merge | Shipped<Merge>;
  mergeCombined: Merge | Shipped<Merge>;
}

export function reducing(f: Merge, label: string): Combiner {
  const merge = shippedFunction(f, label);
  return { mergeValue: merge, mergeCombined: merge };
}

export function combining(
  start: Start,
  mergeValue: Merge,
  mergeCombined: Merge,
  label: string,
): Combiner {
  return {
    start:
      typeof start === "function"
        ? shippedFunction(start, label)
        : shipped(start, `the zero given to ${label}`),
    mergeValue: shippedFunction(mergeValue, label),
    mergeCombined: shippedFunction(mergeCombined, label),
  };
}

/** Combines each map task's values before the shuffle, and their results after it. */
export function combineByKey(
  label: string,
  parent: PlanNode,
  { start, mergeValue, mergeCombined }: Combiner,
  choice: PartitionerChoice,
  mapSideCombine = true,
): PlanNode {
  const compute = operator(
    work(combine, start, mergeValue, mapSideCombine ? mergeCombined : undefined),
  );
  const combined = (partitioner: Shipped<Partitioner>) =>
    work(combineAndWrite, partitioner, start, mergeValue);
  return regroup(label, [parent], choice, compute, mapSideCombine ? combined : pairsAsTheyAre);
}

/** Pairs each distinct record with how often it occurs. */
export function countEach(label: string, parent: PlanNode, choice: PartitionerChoice): PlanNode {
  return combineByKey(
    label,
    reshape(parent, "tally", label),
    { mergeValue: add, mergeCombined: add },
    choice,
  );
}

function combineAndWrite(
  { input, task }: Part,
  partitioner: Partitioner,
  start: Start,
  merge: Merge,
) {
  return writeShuffle(task, partitioner, async (writer) => {
    // Only a plain reduction may start a key afresh: a zero must be used once in each partition.
    const table = new CombineTable(
      task,
      creator(start, merge),
      merge as never,
      start ? undefined : writer,
    );
    await input.combineInto(table);
    table.emptyInto(writer);
  });
}

async function combine(
  { input, task }: Part,
  start: Start,
  merge: Merge,
  mergeCombined?: Merge,
): Promise<Batches> {
  const table =
    input.shuffled && mergeCombined
      ? new CombineTable(task, itself, mergeCombined as never)
      : new CombineTable(task, creator(start, merge), merge as never);
  await input.combineInto(table);
  return pairBatchesOf(table.results());
}

function creator(start: Start, merge: Merge): (value: unknown) => unknown {
  if (typeof start !== "object") return (start ?? itself) as (value: unknown) => unknown;
  const zero = copier(start.zero);
  return (value) => merge(zero() as never, value as never);
}

function itself(value: unknown): unknown {
  return value;
}

function add(a: number, b: number): number {
  return a + b;
}

shipByName(import.meta.url, { combine, combineAndWrite, add });
