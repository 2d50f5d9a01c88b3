import { CombineTable } from "../aggregation/combine-table.js";
import { shipByName } from "../closures/by-name.js";
import type { Part } from "../executor/part.js";
import { likeFirstInput, toPartitioner } from "../partitioning/choose.js";
import { oneToOne, operator, partitionerOf, type PlanNode } from "../plan/node.js";
import { work } from "../plan/work.js";
import type { Batches } from "../records/batch.js";
import { countEach } from "./combine.js";
import { reshape } from "./steps.js";

export function distinct(parent: PlanNode, numPartitions?: number): PlanNode {
  const sameCount = numPartitions === undefined || numPartitions === parent.layout?.partitions;
  if (sameCount && partitionerOf(parent)) {
    // Equal pairs have equal keys, and so are in one partition already.
    const tallied = oneToOne("distinct", parent, { kind: "step", step: "tally" }, true);
    return oneToOne("distinct", tallied, operator(work(firstOfEach)), true);
  }
  const choice = numPartitions === undefined ? likeFirstInput : toPartitioner(numPartitions);
  return reshape(countEach("distinct", parent, choice), "keys", "distinct");
}

async function firstOfEach({ input, task }: Part): Promise<Batches> {
  const table = new CombineTable(
    task,
    () => 0,
    () => 0,
  );
  await input.combineInto(table);
  return (function* () {
    for (const [records] of table.results()) yield records;
  })();
}

shipByName(import.meta.url, { firstOfEach });
