import type { Layout, PlanNode } from "./node.js";
import type { Work } from "./work.js";

/** What an action may ask of the engine. All of it ends when the action is cancelled. */
export interface Jobs {
  readonly signal: AbortSignal;
  /** The most bytes of records that may be gathered on the driver. */
  readonly maxResultBytes: number;
  layout(node: PlanNode): Promise<Layout>;
  /** Runs `output` on the node's partitions, and gives the results in the same order. */
  run<R>(node: PlanNode, output: Work<R>, options?: RunOptions): Promise<R[]>;
}

export interface RunOptions {
  /** All of them by default. */
  partitions?: readonly number[];
  /** Keeps tasks from computing many records ahead of the few that are wanted. */
  batchLength?: number;
  /** A job that the user did not ask for, so its accumulator updates would count twice. */
  hidden?: boolean;
  frames?: FrameReceiver;
  onResult?(partition: number, result: unknown): void;
}

/** Takes the records that tasks `emit`. */
export interface FrameReceiver {
  /** A task starts, perhaps not for the first time: what it sends starts at the first record. */
  begin(partition: number): void;
  receive(partition: number, frame: Uint8Array): void;
  /** The task is held back until this resolves, or until other work needs its executor. */
  ready?(): Promise<void>;
}
