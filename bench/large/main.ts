// Runs jobs on far more data than their executors may hold, at a tenth of the size and in full.
import { Argument, program } from "commander";
import { SparkContext } from "firesteel";
import { peakMbOfAnExecutor } from "../machine.js";
import { type Case, cases } from "./cases.js";

const MEMORY_MB = 256;
const MOST_GROWTH = 13;

await program
  .name("npm run bench:large --")
  .description(`Check time and resident memory with executors of ${MEMORY_MB} MB. Needs Linux.`)
  .addArgument(
    new Argument("[name...]", "the cases to run; all if none").choices(Object.keys(cases)),
  )
  .option("--scale <share>", "the share of the full 2 GB", Number, 1)
  .action(bench)
  .parseAsync();

async function bench(chosen: string[], { scale }: { scale: number }): Promise<void> {
  console.log("| Case | A tenth (s) | Full (s) | Growth | Peak of an executor (MB) |");
  console.log("| --- | --: | --: | --: | --: |");
  for (const name of chosen.length > 0 ? chosen : Object.keys(cases)) {
    const small = await measure(cases[name], scale / 10);
    const full = await measure(cases[name], scale);
    const growth = full.seconds / small.seconds;
    const peak = Math.max(small.peakMb, full.peakMb);
    const figures = [
      small.seconds.toFixed(1),
      full.seconds.toFixed(1),
      `${growth.toFixed(1)}×`,
      peak,
    ];
    console.log(`| ${name} | ${figures.join(" | ")} |`);
    if (growth > MOST_GROWTH || peak > 2 * MEMORY_MB) process.exitCode = 1;
  }
}

async function measure(prepare: Case, scale: number) {
  const job = await prepare(scale);
  // One attempt: an executor that runs out of heap must not go unnoticed.
  const sc = new SparkContext("local[2,1]", "large", { "spark.executor.memory": `${MEMORY_MB}m` });
  try {
    await sc.range(2).count();
    const start = performance.now();
    await job(sc);
    const seconds = (performance.now() - start) / 1000;
    return { seconds, peakMb: peakMbOfAnExecutor(sc) };
  } finally {
    await sc.stop();
  }
}
