import { collect } from "../actions/collect.js";
import { partitionSizes } from "../actions/fold.js";
import { shipByName } from "../closures/by-name.js";
import { notAPair } from "../executor/misuse.js";
import type { Part } from "../executor/part.js";
import { KeyIndex } from "../keys/key-index.js";
import type { Jobs } from "../plan/jobs.js";
import {
  makeNode,
  narrow,
  oneToOne,
  operator,
  type PlanNode,
  partitionerOf,
} from "../plan/node.js";
import { shipped, work } from "../plan/work.js";
import type { Batches } from "../records/batch.js";
import { mapBatches } from "../records/batching.js";
import { checkBetween, checkInteger, show } from "../support/check.js";
import { PermanentError } from "../support/errors.js";
import { Random } from "../support/random.js";

/** A fraction for each key. An object serves for keys that are strings or numbers. */
export type Fractions<K> = ReadonlyMap<K, number> | Readonly<Record<string, number>>;

/** Keeps each record as many times as `times` says. */
async function repeating<T>({ input }: Part<T>, times: (record: T) => number): Promise<Batches> {
  return mapBatches(await input.open(), (rows) => {
    const kept: T[] = [];
    for (const row of rows) for (let left = times(row); left > 0; left--) kept.push(row);
    return kept;
  });
}

function checkFraction(withReplacement: boolean, fraction: number): number {
  if (typeof withReplacement !== "boolean") {
    throw new TypeError(
      `withReplacement comes first, as true or false, not ${show(withReplacement)}.`,
    );
  }
  return checkBetween("fraction", fraction, 0, withReplacement ? Number.MAX_SAFE_INTEGER : 1);
}

function draw(random: Random, withReplacement: boolean, fraction: number): number {
  return withReplacement ? random.poisson(fraction) : Number(random.next() < fraction);
}

export function sample(
  parent: PlanNode,
  withReplacement: boolean,
  fraction: number,
  seed: number,
): PlanNode {
  const compute = work(
    sampleEvenly,
    withReplacement,
    checkFraction(withReplacement, fraction),
    seed,
  );
  return oneToOne("sample", parent, operator(compute), true);
}

function sampleEvenly(part: Part, withReplacement: boolean, fraction: number, seed: number) {
  const random = new Random(seed, part.index);
  return repeating(part, () => draw(random, withReplacement, fraction));
}

/** Every part draws the same numbers and keeps its own band of them, so the parts are disjoint. */
export function randomSplit(
  parent: PlanNode,
  weights: readonly number[],
  seed: number,
): PlanNode[] {
  if (!Array.isArray(weights)) {
    throw new TypeError(`randomSplit takes an array, such as [0.8, 0.2], not ${show(weights)}.`);
  }
  let total = 0;
  const ends = weights.map(
    (weight) => (total += checkBetween("Each weight", weight, 0, Number.MAX_VALUE)),
  );
  if (total === 0) throw new RangeError("randomSplit needs at least one weight above 0.");
  return ends.map((end, i) => {
    const compute = work(sampleBand, (ends[i - 1] ?? 0) / total, end / total, seed);
    return oneToOne("randomSplit", parent, operator(compute), true);
  });
}

function sampleBand(part: Part, from: number, to: number, seed: number) {
  const random = new Random(seed, part.index);
  return repeating(part, () => {
    const drawn = random.next();
    return Number(drawn >= from && drawn < to);
  });
}

export function sampleByKey(
  parent: PlanNode,
  withReplacement: boolean,
  fractions: Fractions<unknown>,
  seed: number,
): PlanNode {
  const checked = shipped(
    checkFractions(withReplacement, fractions),
    "the fractions given to sampleByKey",
  );
  return oneToOne(
    "sampleByKey",
    parent,
    operator(work(sampleStrata, withReplacement, checked, seed)),
    true,
  );
}

function sampleStrata(
  part: Part,
  withReplacement: boolean,
  fractions: Fractions<unknown>,
  seed: number,
) {
  const random = new Random(seed, part.index);
  const fractionOf = lookupIn(fractions);
  return repeating(part, (pair) => draw(random, withReplacement, fractionOf(keyOf(pair))));
}

/** Counts each key in each partition, draws positions on the driver, and has tasks pick those. */
export function sampleByKeyExact(
  parent: PlanNode,
  withReplacement: boolean,
  fractions: Fractions<unknown>,
  seed: number,
): PlanNode {
  const fractionOf = lookupIn(checkFractions(withReplacement, fractions));
  return makeNode("sampleByKeyExact", {
    parents: [parent],
    compute: operator(work(pickByKey)),
    expectedPartitioner: partitionerOf(parent),
    layOut: {
      async later([{ partitions, partitioner }], jobs) {
        const random = new Random(seed);
        const keys = new KeyIndex();
        const sizes: number[][] = [];
        const counted = await jobs.run(parent, work(countKeys), { hidden: true });
        counted.forEach((counts, index) => {
          for (const [key, count] of counts)
            (sizes[keys.add(key)] ??= new Array(partitions).fill(0))[index] = count;
        });
        const picks = sizes.map((ofKey, slot) => {
          const wanted = Math.ceil(
            fractionOf(keys.keys[slot]) * total(ofKey) * (1 - 2 * Number.EPSILON),
          );
          return drawPositions(random, ofKey, wanted, withReplacement);
        });
        // A task numbers its keys in the order first seen, just as it did when it counted them.
        const split = (index: number) =>
          counted[index].map(([key]) => picks[keys.find(key)][index]);
        return { partitions, partitioner, dependencies: [narrow(parent)], split };
      },
    },
  });
}

async function countKeys({ input }: Part): Promise<[unknown, number][]> {
  const index = new KeyIndex();
  const counts: number[] = [];
  await input.feedPairs({
    add(key) {
      const slot = index.add(key);
      counts[slot] = (counts[slot] ?? 0) + 1;
    },
  });
  return index.keys.map((key, slot) => [key, counts[slot]]);
}

function pickByKey(part: Part<unknown, number[][]>) {
  const index = new KeyIndex();
  const pickers = part.split.map(picker);
  return repeating(part, (pair) => pickers[index.add(keyOf(pair))]());
}

export async function takeSample<T>(
  jobs: Jobs,
  parent: PlanNode,
  withReplacement: boolean,
  count: number,
  seed: number,
): Promise<T[]> {
  checkFraction(withReplacement, 0);
  if (checkInteger("num", count, 0) === 0) return [];
  const random = new Random(seed);
  const sizes = await partitionSizes(jobs, parent, { hidden: true });
  const picks = drawPositions(random, sizes, count, withReplacement);
  const layout = {
    partitions: sizes.length,
    dependencies: [narrow(parent)],
    split: (index: number) => picks[index],
  };
  const picked = makeNode("takeSample", {
    parents: [parent],
    compute: operator(work(pick)),
    layOut: { now: () => layout },
  });
  const records = await collect<T>(jobs, picked);
  for (let i = records.length - 1; i > 0; i--) {
    const other = random.below(i + 1);
    [records[i], records[other]] = [records[other], records[i]];
  }
  return records;
}

function pick(part: Part<unknown, number[]>) {
  return repeating(part, picker(part.split));
}

/** Called once for each record in turn, it says how often that position is among the sorted ones. */
function picker(positions: number[]): () => number {
  let position = 0;
  let next = 0;
  return () => {
    const first = next;
    while (positions[next] === position) next++;
    position++;
    return next - first;
  };
}

/** For each partition, the sorted positions within it of `count` records drawn from all of them. */
function drawPositions(
  random: Random,
  sizes: number[],
  count: number,
  withReplacement: boolean,
): number[][] {
  const population = total(sizes);
  let drawn: Iterable<number> = [];
  if (!withReplacement) {
    // Floyd's algorithm: each subset is equally likely, and it takes one draw for each member.
    const chosen = (drawn = new Set<number>());
    for (let last = Math.max(0, population - count); last < population; last++) {
      const position = random.below(last + 1);
      chosen.add(chosen.has(position) ? last : position);
    }
  } else if (population > 0) drawn = Array.from({ length: count }, () => random.below(population));

  const picks = sizes.map((): number[] => []);
  let partition = 0;
  let first = 0;
  for (const position of Float64Array.from(drawn).sort()) {
    while (position >= first + sizes[partition]) first += sizes[partition++];
    picks[partition].push(position - first);
  }
  return picks;
}

function total(sizes: number[]): number {
  return sizes.reduce((a, b) => a + b, 0);
}

function keyOf(pair: unknown): unknown {
  return Array.isArray(pair) && pair.length === 2 ? pair[0] : notAPair(pair);
}

function checkFractions(
  withReplacement: boolean,
  fractions: Fractions<unknown>,
): Fractions<unknown> {
  const all = fractions instanceof Map ? [...fractions.values()] : Object.values(fractions);
  for (const fraction of all) checkFraction(withReplacement, fraction);
  return fractions;
}

function lookupIn(fractions: Fractions<unknown>): (key: unknown) => number {
  const isMap = fractions instanceof Map;
  const index = new KeyIndex();
  const values: number[] = [];
  for (const [key, fraction] of isMap ? fractions : Object.entries(fractions))
    values[index.add(key)] = fraction;
  return (key) => {
    const slot = index.find(isMap || typeof key === "object" ? key : String(key));
    if (slot >= 0) return values[slot];
    throw new PermanentError(
      `There is no fraction for the key ${show(key)}. Give it one: 0 drops it.`,
    );
  };
}

shipByName(import.meta.url, { sampleEvenly, sampleBand, sampleStrata, countKeys, pickByKey, pick });
