import { save } from "../actions/save.js";
import type { SparkContext } from "../context/spark-context.js";
import type { ActionOptions } from "../driver/engine.js";
import type { Output, Source } from "../io/index.js";
import { fromSource } from "../operators/sources.js";
import type { Dataset } from "./dataset.js";

/** Reads a format that core does not know. */
export function readFrom<T, Split>(context: SparkContext, source: Source<T, Split>): Dataset<T> {
  return context.datasetOf(fromSource(source));
}

/** Writes a format that core does not know. */
export function writeTo<T, Job, Receipt>(
  dataset: Dataset<T>,
  output: Output<T, Job, Receipt>,
  options?: ActionOptions,
): Promise<void> {
  const { context, node } = dataset;
  return context.engine.perform(output.label, options, (jobs) => save(jobs, node, output));
}
