import type { Input } from "./input.js";
import type { Task } from "./task.js";

/** What an operator or an output is given on the executor, for one partition. */
export interface Part<T = unknown, Split = unknown> {
  readonly index: number;
  readonly split: Split;
  readonly inputs: readonly Input<T>[];
  /** The first of the inputs. */
  readonly input: Input<T>;
  readonly task: Task;
}
