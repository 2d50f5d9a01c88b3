import { strictEqual } from "node:assert";
import { SparkContext } from "firesteel";
import { Eclat, FPGrowth } from "firesteel/mllib";
import { peakMbOfAnExecutor } from "../machine.js";
import { printRow } from "../report.js";
import { basketsOf } from "./baskets.js";

const GOAL_MB = 256;
/** In connect at a support of 0.5, according to Borgelt's C. */
const ITEMSETS = 88_316_367;

/** Counts far more itemsets than would fit in memory, in a new context with default settings. */
export async function countWithinMemory(): Promise<void> {
  printRow(["Miner", "Itemsets", "Time, s", "Peak of an executor, MB", "Goal"]);
  printRow(["---", "--:", "--:", "--:", "---"]);
  for (const Miner of [FPGrowth, Eclat]) {
    const start = performance.now();
    await using sc = new SparkContext("local[2]");
    const miner = new Miner({ minSupport: 0.5, maxResults: Infinity });
    const count = await (await miner.run(basketsOf(sc, "connect"))).freqItemsets.count();
    const seconds = (performance.now() - start) / 1000;
    strictEqual(count, ITEMSETS);
    const peakMb = peakMbOfAnExecutor(sc);
    const goal = `under ${GOAL_MB}, ${peakMb < GOAL_MB ? "met" : "missed"}`;
    printRow([Miner.name, count.toLocaleString("en-US"), seconds.toFixed(2), peakMb, goal]);
    if (peakMb >= GOAL_MB) process.exitCode = 1;
  }
}
