import { Sorter } from "../aggregation/sorter.js";
import { shipByName } from "../closures/by-name.js";
import { checkPair } from "../executor/misuse.js";
import type { Part } from "../executor/part.js";
import { compareKeys } from "../keys/compare.js";
import type { Partitioner } from "../partitioning/partitioner.js";
import { RangePartitioner } from "../partitioning/range-partitioner.js";
import { oneToOne, operator, type PlanNode } from "../plan/node.js";
import { checkKeyFunction, checkSynchronous, shipped, work } from "../plan/work.js";
import type { Batches } from "../records/batch.js";
import { mapBatches, pairBatchesOf } from "../records/batching.js";
import { checkInteger, show } from "../support/check.js";
import { partitionBy, regroup } from "./regroup.js";
import { reshape, step } from "./steps.js";

type KeyFunction = (key: never) => unknown;

export function sortByKey(
  label: string,
  parent: PlanNode,
  ascending: boolean,
  numPartitions?: number,
  keyOf?: KeyFunction,
): PlanNode {
  if (keyOf) return sortBy(label, parent, ofKey(keyOf, label), ascending, numPartitions);
  if (numPartitions !== undefined) checkInteger("numPartitions", numPartitions);
  return sortWithin(
    label,
    parent,
    new RangePartitioner(numPartitions, { node: parent }, ascending),
    ascending,
  );
}

export function sortBy(
  label: string,
  parent: PlanNode,
  keyOf: KeyFunction,
  ascending: boolean,
  numPartitions?: number,
): PlanNode {
  checkKeyFunction(keyOf, label);
  return reshape(
    sortByKey(label, step(parent, "keyBy", keyOf, label), ascending, numPartitions),
    "values",
    label,
  );
}

export function sortWithin(
  label: string,
  parent: PlanNode,
  partitioner: Partitioner,
  ascending: boolean,
  keyOf?: KeyFunction,
): PlanNode {
  if (typeof ascending !== "boolean") {
    throw new TypeError(`${label} takes true or false for ascending, not ${show(ascending)}.`);
  }
  const sort = operator(work(sortPartition, ascending));
  if (!keyOf) return regroup(label, [parent], partitioner, sort);
  const keyed = step(
    partitionBy(parent, partitioner, label),
    "keyBy",
    ofKey(keyOf, label),
    label,
    true,
  );
  return oneToOne(
    label,
    oneToOne(label, keyed, sort, true),
    { kind: "step", step: "values" },
    true,
  );
}

function ofKey(keyOf: KeyFunction, label: string): KeyFunction {
  checkKeyFunction(keyOf, label);
  checkSynchronous(keyOf, label);
  return (pair) => keyOf(checkPair(pair)[0] as never);
}

async function sortPartition({ input, task }: Part, ascending: boolean): Promise<Batches> {
  const sorter = new Sorter(ascending, task);
  await input.feedPairs(sorter);
  return pairBatchesOf(sorter.sorted());
}

export function filterByRange(parent: PlanNode, lower: unknown, upper: unknown): PlanNode {
  const bounds = shipped([lower, upper], "the bounds given to filterByRange");
  return oneToOne("filterByRange", parent, operator(work(keepBetween, bounds)), true);
}

async function keepBetween({ input }: Part, [lower, upper]: unknown[]) {
  return mapBatches(await input.open(), (pairs) =>
    pairs
      .map(checkPair)
      .filter(([key]) => compareKeys(key, lower) >= 0 && compareKeys(key, upper) <= 0),
  );
}

shipByName(import.meta.url, { sortPartition, keepBetween });
