import { shipByName } from "../closures/by-name.js";
import type { Part } from "../executor/part.js";
import type { Task } from "../executor/task.js";
import type { PartitionerChoice } from "../partitioning/choose.js";
import { type Partitioner, samePartitioner } from "../partitioning/partitioner.js";
import { actualPartitioner, nodesAwaitedBy, PendingPartitioner } from "../partitioning/pending.js";
import { type Compute, type Dependency, makeNode, narrow, type PlanNode } from "../plan/node.js";
import { nextStageId } from "../plan/stages.js";
import { type Shipped, shipped, type Work, work } from "../plan/work.js";
import { type MapOutput, sizeOf } from "../shuffle/map-output.js";
import { ShuffleWriter } from "../shuffle/writer.js";
import { checkInteger } from "../support/check.js";

export type MapSide = (partitioner: Shipped<Partitioner>) => Work<MapOutput>;

export const pairsAsTheyAre: MapSide = (partitioner) => work(writePairs, partitioner);

/**
 * A node whose partitions each see all the pairs of some keys, from each parent. A parent is
 * shuffled, unless it is partitioned that way already.
 */
export function regroup(
  label: string,
  parents: PlanNode[],
  choice: PartitionerChoice,
  compute: Compute,
  mapSide = pairsAsTheyAre,
): PlanNode {
  const given = typeof choice === "function" ? undefined : choice;
  const node = makeNode(label, {
    parents,
    after: given ? nodesAwaitedBy(given) : [],
    compute,
    layOut: {
      now(layouts, origin) {
        const partitioner = actualPartitioner(
          typeof choice === "function" ? choice(layouts) : choice,
        );
        const least = layouts.some((layout) => layout.partitions > 0) ? 1 : 0;
        const partitions = checkInteger(
          "The partitioner's numPartitions",
          partitioner.numPartitions,
          least,
        );
        const dependencies = parents.map((parent, i): Dependency => {
          if (samePartitioner(layouts[i].partitioner, partitioner)) return narrow(parent);
          const write = mapSide(shipped(partitioner, `the partitioner given to ${label}`));
          return {
            kind: "shuffle",
            id: nextStageId(),
            parent,
            origin,
            write,
            starts: { count: 0 },
          };
        });
        return { partitions, partitioner, dependencies };
      },
    },
  });
  if (!node.layout) node.expectedPartitioner = given ?? new PendingPartitioner(node);
  return node;
}

export function partitionBy(
  parent: PlanNode,
  partitioner: Partitioner,
  label = "partitionBy",
): PlanNode {
  const known = nodesAwaitedBy(partitioner).length === 0;
  if (known && samePartitioner(parent.layout?.partitioner, actualPartitioner(partitioner)))
    return parent;
  return regroup(label, [parent], partitioner, { kind: "input" });
}

export async function writeShuffle(
  task: Task,
  partitioner: Partitioner,
  fill: (writer: ShuffleWriter) => Promise<void>,
): Promise<MapOutput> {
  const writer = new ShuffleWriter(partitioner, task.outputFile(), task.memory.bufferBytes);
  await fill(writer);
  const output = writer.finish(task.spec.enclosableBytes);
  task.metrics.shuffleBytesWritten += sizeOf(output);
  task.metrics.shuffleRecordsWritten += writer.records;
  return output;
}

function writePairs({ input, task }: Part, partitioner: Partitioner): Promise<MapOutput> {
  return writeShuffle(task, partitioner, (writer) => input.feedPairs(writer));
}

shipByName(import.meta.url, { writePairs });
