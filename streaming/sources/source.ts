import type { Dataset, SparkContext } from "../../core/index.js";
import type { ReceiverInfo } from "../driver/listener.js";
import type { BlockStore, Span } from "../storage/block-store.js";

/**
 * Where a stream's records come from. For each batch the driver calls `next`, logs what that gives,
 * calls `advance`, and only then computes the batch. After a restart it calls `open` with what
 * `save` last gave, and `advance` with each position that was logged since.
 *
 * A source that can be read again, such as Kafka, gives positions and implements `read`. Positions,
 * and what `save` gives, are plain data. An error from any method stops the context.
 */
export interface Source<T, Position = unknown> {
  /** What was saved fits only a source of the same kind. */
  readonly kind: string;
  /** The first call. `saved` is undefined unless a checkpoint is resumed. */
  open?(host: SourceHost, saved: unknown): void;
  /** Connects. `save` is called right after it, so a starting point that is found here is kept. */
  start?(): void | Promise<void>;
  /** What the batch at this time is to have, if anything. Calls never overlap. */
  next(time: number): Intake<T, Position> | undefined | Promise<Intake<T, Position> | undefined>;
  /** A position has been logged. Move on here and not in `next`, or a crash could skip records. */
  advance?(position: Position): void;
  /** Where it stands after the last `advance`. */
  save?(): unknown;
  /** The records at a position, the same each time. After a restart, this may come before `start`. */
  read?(position: Position): Dataset<T>;
  /** A batch for which it gave something has been through all outputs. */
  completed?(intake: Intake<T, Position>, processingMs: number): void | Promise<void>;
  /** Takes in no more. It is also called if `start` failed, or never came. */
  stop?(): void | Promise<void>;
  /** Records that it has stored, and that no batch has yet. */
  unbatched?(): Span[];
}

/** What a source contributes to one batch. With neither `dataset` nor `spans`, `read` is asked. */
export interface Intake<T = unknown, Position = unknown> {
  position?: Position;
  /** How many there are, for listeners. */
  records?: number;
  /** Records that may not be there after a restart. With a checkpoint folder, they are copied to it. */
  dataset?: Dataset<T>;
  /** Records that the source has put in the store itself. */
  spans?: Span[];
}

/** What a source may use. */
export interface SourceHost {
  readonly sc: SparkContext;
  /** The milliseconds between batches. */
  readonly interval: number;
  /** Its place among the program's sources. */
  readonly streamId: number;
  /** Stays the same when the program is edited, so files can be named by it. */
  readonly storedId: number;
  readonly store: BlockStore;
  /** Tells the listeners. */
  post(event: `onReceiver${"Started" | "Error" | "Stopped"}`, info: ReceiverInfo): void;
  /** Stops the context with an error. */
  fail(error: unknown): void;
}
