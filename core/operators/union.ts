import { shipByName } from "../closures/by-name.js";
import type { Part } from "../executor/part.js";
import { HashPartitioner, samePartitioner } from "../partitioning/partitioner.js";
import {
  makeNode,
  narrow,
  oneToOne,
  operator,
  type PlanNode,
  partitionerOf,
} from "../plan/node.js";
import { upTo } from "../plan/walk.js";
import { work } from "../plan/work.js";
import { type Batches, PairBatch } from "../records/batch.js";
import { mapBatches } from "../records/batching.js";
import { checkInteger } from "../support/check.js";
import { Random } from "../support/random.js";
import { partitionBy } from "./regroup.js";
import { evenSlices } from "./sources.js";
import { reshape } from "./steps.js";

/** Inputs that share a partitioner keep it. Otherwise their partitions stand side by side. */
export function union(parents: PlanNode[]): PlanNode {
  const [expected, ...others] = parents.map(partitionerOf);
  return makeNode("union", {
    parents,
    compute: operator(work(concatenate)),
    expectedPartitioner: others.every((other) => other === expected) ? expected : undefined,
    layOut: {
      now(layouts) {
        const dependencies = parents.map(narrow);
        const filled = upTo(layouts.length).filter((i) => layouts[i].partitions > 0);
        const { partitions, partitioner } = layouts[filled[0]] ?? {};
        if (
          partitioner &&
          filled.every((i) => samePartitioner(layouts[i].partitioner, partitioner))
        ) {
          return {
            partitions,
            partitioner,
            dependencies,
            reads: (index) => filled.map((i) => [i, index]),
          };
        }
        const sources = filled.flatMap((i) =>
          upTo(layouts[i].partitions).map((index): [number, number] => [i, index]),
        );
        return { partitions: sources.length, dependencies, reads: (index) => [sources[index]] };
      },
    },
  });
}

/** Joins neighbouring partitions, so the records keep their order. */
export function coalesce(parent: PlanNode, numPartitions: number): PlanNode {
  checkInteger("numPartitions", numPartitions);
  return makeNode("coalesce", {
    parents: [parent],
    compute: operator(work(concatenate)),
    layOut: {
      now([{ partitions }]) {
        const groups = evenSlices(partitions, Math.min(numPartitions, partitions));
        return {
          partitions: groups.length,
          dependencies: [narrow(parent)],
          reads: (index) => upTo(groups[index][1], groups[index][0]).map((each) => [0, each]),
        };
      },
    },
  });
}

async function concatenate({ inputs }: Part): Promise<Batches> {
  if (inputs.length === 1) return inputs[0].open();
  return (async function* () {
    for (const input of inputs) yield* await input.open();
  })();
}

export function repartition(parent: PlanNode, numPartitions: number): PlanNode {
  const partitioner = new HashPartitioner(checkInteger("numPartitions", numPartitions));
  const dealt = oneToOne("repartition", parent, operator(work(deal, numPartitions)), false);
  return reshape(partitionBy(dealt, partitioner, "repartition"), "values", "repartition");
}

/** Round robin, from a start that depends on the partition alone, so a retry deals alike. */
async function deal({ input, index }: Part, hands: number): Promise<Batches> {
  let hand = new Random(hands, index).below(hands);
  const next = () => (hand = hand + 1 === hands ? 0 : hand + 1);
  return mapBatches(await input.open(), (rows) => new PairBatch(rows.map(next), rows));
}

shipByName(import.meta.url, { concatenate, deal });
