import { save } from "../actions/save.js";
import type { ActionOptions } from "../driver/engine.js";
import { type Path, type SaveOptions, textOutput } from "../io/index.js";
import { Summaries } from "./summaries.js";

/** Actions that write a folder of `part-00000` files, which appears whole or not at all. */
export abstract class Outputs<T> extends Summaries<T> {
  /** A record a line. */
  saveAsTextFile(path: Path, options: SaveOptions & ActionOptions = {}): Promise<void> {
    return this.perform("saveAsTextFile", options, (jobs, node) =>
      save(jobs, node, textOutput(path, options)),
    );
  }
}
