import { shipByName } from "../closures/by-name.js";
import { checkPair } from "../executor/misuse.js";
import type { Part } from "../executor/part.js";
import { keysEqual } from "../keys/compare.js";
import { mapByValue } from "../keys/key-map.js";
import { countEach } from "../operators/combine.js";
import { HashPartitioner } from "../partitioning/partitioner.js";
import type { Jobs } from "../plan/jobs.js";
import { oneToOne, operator, type PlanNode } from "../plan/node.js";
import { shipped, work } from "../plan/work.js";
import type { Batches } from "../records/batch.js";
import { mapBatches } from "../records/batching.js";
import { collect } from "./collect.js";

/** One reducer sees every key, so the keys come out in the order first seen. */
export const ONE_PARTITION = new HashPartitioner(1);

export async function collectAsMap<K, V>(jobs: Jobs, node: PlanNode): Promise<Map<K, V>> {
  const pairs = await collect<[K, V]>(jobs, node);
  pairs.forEach(checkPair);
  return mapByValue(pairs);
}

export function countByValue<T>(
  jobs: Jobs,
  node: PlanNode,
  label: string,
): Promise<Map<T, number>> {
  return collectAsMap(jobs, countEach(label, node, ONE_PARTITION));
}

export async function lookup<V>(jobs: Jobs, node: PlanNode, key: unknown): Promise<V[]> {
  const find = work(valuesOf, shipped(key, "the key given to lookup"));
  const { partitioner, partitions } = await jobs.layout(node);
  const only = partitioner && partitions > 0 ? [partitioner.getPartition(key)] : undefined;
  return collect(jobs, oneToOne("lookup", node, operator(find), false), { partitions: only });
}

async function valuesOf({ input }: Part, wanted: unknown): Promise<Batches> {
  return mapBatches(await input.open(), (pairs) =>
    pairs
      .map(checkPair)
      .filter(([key]) => keysEqual(key, wanted))
      .map(([, value]) => value),
  );
}

shipByName(import.meta.url, { valuesOf });
