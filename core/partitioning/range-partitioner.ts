import { shipByName } from "../closures/by-name.js";
import type { Pair } from "../dataset/base.js";
import type { Dataset } from "../dataset/dataset.js";
import type { Part } from "../executor/part.js";
import { compareKeys, keysEqual } from "../keys/compare.js";
import type { Jobs } from "../plan/jobs.js";
import { layoutOf, makeNode, type PlanNode } from "../plan/node.js";
import { work } from "../plan/work.js";
import { checkInteger } from "../support/check.js";
import { Random } from "../support/random.js";
import { Partitioner } from "./partitioner.js";
import { awaitNode, notSettled, stopAwaiting } from "./pending.js";

const MOST_SAMPLES = 1_000_000;

/**
 * Gives each partition a range of keys, of about the same number of records. The ranges come from
 * a sample of `pairs`, taken by the first action that needs them. Where there are few distinct
 * keys there are fewer partitions than asked for.
 */
export class RangePartitioner extends Partitioner {
  private bounds?: unknown[];

  /** Without a count, it aims at as many partitions as `pairs` has. */
  constructor(
    numPartitions: number | undefined,
    pairs: Dataset<Pair<unknown, unknown>>,
    ascending?: boolean,
    samplePointsPerPartitionHint?: number,
  );
  /** @internal */
  constructor(numPartitions: number | undefined, pairs: { node: PlanNode }, ascending: boolean);
  constructor(
    numPartitions: number | undefined,
    pairs: { node: PlanNode },
    private readonly ascending = true,
    samplePointsPerPartitionHint = 100,
  ) {
    super();
    if (numPartitions !== undefined) checkInteger("numPartitions", numPartitions, 0);
    checkInteger("samplePointsPerPartitionHint", samplePointsPerPartitionHint);
    const { node } = pairs;
    const sampling = makeNode("RangePartitioner", {
      after: [node],
      compute: { kind: "input" },
      layOut: {
        later: async (_, jobs) => {
          const ranges = numPartitions ?? layoutOf(node).partitions;
          this.bounds = await findBounds(jobs, node, ranges, samplePointsPerPartitionHint);
          stopAwaiting(this);
          return { partitions: 0, dependencies: [] };
        },
      },
    });
    awaitNode(this, sampling);
  }

  get numPartitions(): number {
    if (!this.bounds) throw notSettled();
    return this.bounds.length + 1;
  }

  getPartition(key: unknown): number {
    const { bounds } = this;
    if (!bounds) throw notSettled();
    let low = 0;
    for (let high = bounds.length; low < high;) {
      const middle = (low + high) >>> 1;
      if (compareKeys(key, bounds[middle]) > 0) low = middle + 1;
      else high = middle;
    }
    return this.ascending ? low : bounds.length - low;
  }

  override equals(other: Partitioner): boolean {
    if (!(other instanceof RangePartitioner) || !this.bounds) return this === other;
    return other.ascending === this.ascending && keysEqual(other.bounds, this.bounds);
  }
}

async function findBounds(jobs: Jobs, node: PlanNode, ranges: number, perRange: number) {
  if (ranges <= 1) return [];
  const size = Math.ceil(
    (3 * Math.min(MOST_SAMPLES, perRange * ranges)) / layoutOf(node).partitions,
  );
  const samples = await jobs.run(node, work(sampleKeys, size), { hidden: true });
  const candidates = samples
    .flatMap(({ keys, seen }) => keys.map((key) => ({ key, weight: seen / keys.length })))
    .sort((a, b) => compareKeys(a.key, b.key));
  const share =
    samples.reduce((sum, { seen }) => sum + seen, 0) / Math.min(ranges, candidates.length);
  const bounds: unknown[] = [];
  let passed = 0;
  for (const { key, weight } of candidates) {
    if (bounds.length >= Math.min(ranges, candidates.length) - 1) break;
    passed += weight;
    const due = passed >= share * (bounds.length + 1);
    if (due && (bounds.length === 0 || compareKeys(key, bounds.at(-1)) > 0)) bounds.push(key);
  }
  return bounds;
}

async function sampleKeys({ input, index }: Part, size: number) {
  const random = new Random(size, index);
  const keys: unknown[] = [];
  let seen = 0;
  await input.feedPairs({
    add(key) {
      const place = seen < size ? seen : random.below(seen + 1);
      if (place < size) keys[place] = key;
      seen++;
    },
  });
  return { keys, seen };
}

shipByName(import.meta.url, { RangePartitioner, sampleKeys });
