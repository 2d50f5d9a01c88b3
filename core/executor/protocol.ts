import type { Block, EnclosedBlock } from "../storage/blocks.js";
import type { AccumulatorUpdates } from "../variables/ledger.js";

// What any backend gives an executor, and gets back. All of it is plain data.

export interface TaskSpec {
  /** Unique among all attempts of all tasks of the context. */
  id: number;
  stageId: number;
  stageAttempt: number;
  partition: number;
  numPartitions: number;
  attempt: number;
  properties: [name: string, value: string][];
  batchLength?: number;
  /** A shuffle output up to this size comes back with the result, and not in a file. */
  enclosableBytes?: number;
  /** Parcels: the stage's code, the class table, and a split for each piece. */
  code: number;
  classes?: number;
  splits?: number;
  /** Each after its inputs. The last one goes to the stage's output. */
  pieces: PieceSpec[];
}

export type PieceSpec =
  | { kind: "shuffled"; blocks: (Block | EnclosedBlock)[] }
  | { kind: "cached"; block: Block; inMemory: boolean }
  | { kind: "computed"; unit: number; partition: number; inputs: number[]; cache?: CacheRequest };

export interface CacheRequest {
  inMemory: boolean;
}

export interface TaskMetrics {
  /** From sources and caches. */
  recordsRead: number;
  /** Saved to files. */
  recordsWritten: number;
  shuffleBytesRead: number;
  shuffleRecordsRead: number;
  shuffleBytesWritten: number;
  shuffleRecordsWritten: number;
  spilledBytes: number;
  /** Milliseconds on the executor. This and the rest are 0 until the task has ended. */
  executorRunTime: number;
  /** The executor's memory, about when the task ended. */
  heapBytes: number;
  heapLimitBytes: number;
  residentBytes: number;
}

export interface TaskSuccess {
  kind: "success";
  /** What the output returned, packed. */
  value: Uint8Array;
  /** By the piece's position. Updates made for a cached piece belong to it, not to the task. */
  cached: { piece: number; block: Block; updates: AccumulatorUpdates }[];
  updates: AccumulatorUpdates;
  metrics: TaskMetrics;
}

export interface TaskFailure {
  kind: "failure";
  permanent: boolean;
  /** The transformation at fault, if it is known. */
  origin?: { label: string; site: string };
  summary: string;
  stack?: string;
  /** What was thrown, packed, if it can be. */
  thrown?: Uint8Array;
}

export type TaskResult = TaskSuccess | TaskFailure | { kind: "blockLost"; file: string };
