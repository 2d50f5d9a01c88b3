import { deepStrictEqual } from "node:assert";
import { type Dataset, SparkContext } from "firesteel";
import { Apriori, Eclat, FPGrowth, type ItemsetMiner } from "firesteel/mllib";
import { checksum, hashItems } from "../programs/checksum.js";
import { median, printRow } from "../report.js";
import { basketsOf } from "./baskets.js";

const MINERS = [FPGrowth, Eclat, Apriori];
const MIN_SUPPORTS = { chess: 0.5, connect: 0.7, retail: 0.001 };
const TIMED_RUNS = 3;

/** Prints each miner's median time to search cached input. Rejects unless they all agree. */
export async function compareMiners(): Promise<void> {
  printRow(["Data", "Support", "Itemsets", "Cores", ...MINERS.map(({ name }) => `${name}, s`)]);
  printRow(["---", "--:", "--:", "--:", ...MINERS.map(() => "--:")]);
  for (const [name, minSupport] of Object.entries(MIN_SUPPORTS)) {
    const outcomes = [];
    for (const cores of [1, 2]) {
      await using sc = new SparkContext(`local[${cores}]`);
      const baskets = basketsOf(sc, name).repartition(cores).cache();
      const times = [];
      for (const Miner of MINERS) {
        const miner = new Miner({ minSupport });
        outcomes.push(await warmUp(miner, baskets));
        deepStrictEqual(outcomes.at(-1), outcomes[0], `${Miner.name} differs on ${name}.`);
        times.push((await medianSeconds(miner, baskets)).toFixed(2));
      }
      const itemsets = outcomes[0].count.toLocaleString("en-US");
      printRow([`\`${name}\``, minSupport, itemsets, cores, ...times]);
    }
  }
}

async function warmUp(miner: ItemsetMiner, baskets: Dataset<number[]>) {
  const { freqItemsets } = await miner.run(baskets);
  const lines = await checksum(freqItemsets.map(({ items, freq }) => hashItems(items, freq)));
  return { count: await freqItemsets.count(), lines };
}

async function medianSeconds(miner: ItemsetMiner, baskets: Dataset<number[]>): Promise<number> {
  const seconds = [];
  while (seconds.length < TIMED_RUNS) {
    const start = performance.now();
    await miner.run(baskets);
    seconds.push((performance.now() - start) / 1000);
  }
  return median(seconds);
}
