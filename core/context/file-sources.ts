import type { Dataset } from "../dataset/dataset.js";
import { type InputPath, type TextOptions, textSource } from "../io/index.js";
import { fromSource } from "../operators/sources.js";
import { Sources } from "./sources.js";

/** Datasets read from files. */
export abstract class FileSources extends Sources {
  /** The lines of files. */
  textFile(
    path: InputPath,
    minPartitions = this.defaultMinPartitions,
    options?: TextOptions,
  ): Dataset<string> {
    return this.datasetOf(fromSource(textSource(path, minPartitions, options)));
  }
}
