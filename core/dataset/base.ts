import { ship, type Shipping } from "../closures/hook.js";
import type { SparkContext } from "../context/spark-context.js";
import type { ActionOptions } from "../driver/engine.js";
import {
  defaultPartitioner,
  type PartitionerChoice,
  toPartitioner,
} from "../partitioning/choose.js";
import type { PartitionFunc, Partitioning } from "../partitioning/partitioner.js";
import { describeNode } from "../plan/debug-string.js";
import type { Jobs } from "../plan/jobs.js";
import type { PlanNode } from "../plan/node.js";
import { show } from "../support/check.js";
import type { Dataset } from "./dataset.js";

export type Pair<K, V> = readonly [key: K, value: V];

/** Any type at all. As a constraint, it has `[a, b]` inferred as a pair and not as an array. */
export type Inferred = readonly [key: Inferred, value: unknown] | {} | null | undefined | void;

/** Just `T`. As a callback's result, it lets `[a, b]` be a pair where `T` turns out to be one. */
export type Like<T> = T | (T & Pair<unknown, unknown>);

/** A handle on a plan node. The classes that extend it, in one chain, only divide up the methods. */
export abstract class DatasetHandle {
  /** @internal */
  readonly node: PlanNode;
  readonly context: SparkContext;

  /** @internal */
  constructor(context: SparkContext, node: PlanNode) {
    this.context = context;
    this.node = node;
  }

  get sparkContext(): SparkContext {
    return this.context;
  }

  toString(): string {
    return describeNode(this.node);
  }

  /** @internal */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return this.toString();
  }

  /** @internal */
  [ship](): Shipping {
    return {
      refuse:
        "is a Dataset, and tasks cannot use one. Join with it, or collect it first and capture or broadcast the result.",
    };
  }

  /** @internal */
  protected wrap<U>(node: PlanNode): Dataset<U> {
    return this.context.datasetOf(node);
  }

  /** @internal */
  protected perform<R>(
    label: string,
    options: ActionOptions | undefined,
    body: (jobs: Jobs, node: PlanNode) => Promise<R>,
  ): Promise<R> {
    return this.context.engine.perform(label, options, (jobs) => body(jobs, this.node));
  }

  /** @internal This Dataset's node, and those of the others. */
  protected nodesWith(...others: unknown[]): PlanNode[] {
    return nodesOf(this.context, [this, ...others]);
  }

  /** @internal */
  protected choose(
    partitioning: Partitioning | undefined,
    partitionFunc?: PartitionFunc<never>,
  ): PartitionerChoice {
    if (partitioning !== undefined) return toPartitioner(partitioning, partitionFunc);
    const byDefault = defaultPartitioner(this.context.engine.settings.parallelism);
    if (!partitionFunc) return byDefault;
    return (inputs) => toPartitioner(byDefault(inputs).numPartitions, partitionFunc);
  }
}

export function nodesOf(context: SparkContext, datasets: readonly unknown[]): PlanNode[] {
  return datasets.map((dataset) => {
    if (!(dataset instanceof DatasetHandle)) {
      throw new TypeError(
        `Expected a Dataset, not ${show(dataset)}. sc.parallelize makes one of an array.`,
      );
    }
    if (dataset.context === context) return dataset.node;
    throw new Error(
      "These Datasets belong to different SparkContexts. Make both with the same one.",
    );
  });
}
