import type { Capture } from "../closures/index.js";
import type { StepKind } from "../executor/loop.js";
import type { Partitioner } from "../partitioning/partitioner.js";
import type { Batches } from "../records/batch.js";
import type { MapOutput } from "../shuffle/map-output.js";
import type { StorageLevel } from "../storage/storage-level.js";
import { callSite } from "../support/call-site.js";
import type { Jobs } from "./jobs.js";
import type { Work } from "./work.js";

/** One link of a lineage. Operators make nodes; the planner, stages and executors see nothing else. */
export interface PlanNode {
  readonly id: number;
  readonly origin: Origin;
  parents: readonly PlanNode[];
  /** Nodes that are not read, but whose layout this one's waits for. */
  after: readonly PlanNode[];
  compute: Compute;
  layOut: LayOut;
  /** Present once settled: at once where that takes no I/O, else by the first action. */
  layout?: Layout;
  /** What stands for the partitioner until the layout is settled. */
  expectedPartitioner?: Partitioner;
  /** Nodes with the same affinity would like their partition i on the same executor. */
  affinity?: object;
  name?: string;
  storage?: StorageLevel;
  /** Numbers whose sum is this node's count, and cheaper to come by than its records. */
  counts?: PlanNode;
}

/** A method, and the line of the user's program that called it. */
export interface Origin {
  readonly label: string;
  readonly site: string;
}

export type Compute =
  /** Record by record. Consecutive steps run as one generated loop. */
  | { kind: "step"; step: StepKind; f?: Capture }
  | { kind: "operator"; work: Work<Batches> }
  /** The only input, as it comes. */
  | { kind: "input" };

export type LayOut =
  | { now(parents: Layout[], origin: Origin): Layout }
  | { later(parents: Layout[], jobs: Jobs): Promise<Layout> };

export interface Layout {
  readonly partitions: number;
  readonly partitioner?: Partitioner;
  readonly dependencies: readonly Dependency[];
  /** The inputs of a partition. By default, the same partition of each dependency. */
  reads?(partition: number): [dependency: number, partition: number][];
  /** What the operator needs to know about this partition alone. */
  split?(partition: number): unknown;
}

export type Dependency = { readonly kind: "narrow"; readonly parent: PlanNode } | Shuffle;

export interface Shuffle {
  readonly kind: "shuffle";
  readonly id: number;
  readonly parent: PlanNode;
  readonly origin: Origin;
  readonly starts: { count: number };
  readonly write: Work<MapOutput>;
}

let nodesMade = 0;

/** Nodes are numbered in the order in which they are made. */
export function nextNodeId(): number {
  return nodesMade;
}

type NodeSpec = Pick<PlanNode, "compute" | "layOut"> &
  Partial<Pick<PlanNode, "parents" | "after" | "expectedPartitioner">>;

export function makeNode(label: string, spec: NodeSpec): PlanNode {
  const origin = { label, site: callSite() };
  const node: PlanNode = { id: nodesMade++, origin, parents: [], after: [], ...spec };
  if ("now" in node.layOut && prerequisitesOf(node).every((other) => other.layout)) {
    try {
      node.layout = node.layOut.now(node.parents.map(layoutOf), origin);
    } catch {
      // As in Spark, inputs that do not fit together fail the first action, which tries again.
    }
  }
  return node;
}

export function prerequisitesOf(node: PlanNode): PlanNode[] {
  return [...node.parents, ...node.after];
}

export function layoutOf(node: PlanNode): Layout {
  if (!node.layout) throw new Error(`The layout of ${node.origin.label} has not been settled.`);
  return node.layout;
}

export function partitionerOf(node: PlanNode): Partitioner | undefined {
  return node.layout ? node.layout.partitioner : node.expectedPartitioner;
}

export function narrow(parent: PlanNode): Dependency {
  return { kind: "narrow", parent };
}

export function operator(work: Work<Batches>): Compute {
  return { kind: "operator", work };
}

/** A node whose partition i is made from its parent's partition i. */
export function oneToOne(
  label: string,
  parent: PlanNode,
  compute: Compute,
  keepsPartitioner: boolean,
): PlanNode {
  return makeNode(label, {
    parents: [parent],
    compute,
    expectedPartitioner: keepsPartitioner ? partitionerOf(parent) : undefined,
    layOut: {
      now: ([{ partitions, partitioner }]) => ({
        partitions,
        partitioner: keepsPartitioner ? partitioner : undefined,
        dependencies: [narrow(parent)],
      }),
    },
  });
}
