import { oneToOne } from "../plan/node.js";
import type { Dataset } from "./dataset.js";

/** The same records, but `count()` sums `counts` instead of building them. */
export function countedBy<T>(dataset: Dataset<T>, counts: Dataset<number>): Dataset<T> {
  const node = oneToOne(dataset.node.origin.label, dataset.node, { kind: "input" }, true);
  node.counts = counts.node;
  return dataset.context.datasetOf(node);
}
