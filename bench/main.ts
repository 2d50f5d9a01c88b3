import { Argument, InvalidArgumentError, program } from "commander";
import { findSpark } from "../test/support/peers/spark.js";
import { entrantsFor } from "./contenders.js";
import { describeMachine } from "./machine.js";
import { measure } from "./measure.js";
import { markdownTable, type Comparison } from "./report.js";
import { workloads, type Workload } from "./workloads.js";

const names = workloads.map(({ name }) => name);

await program
  .name("npm run bench --")
  .description("Compare Firesteel with Apache Spark, and print a Markdown table.")
  .addArgument(new Argument("[name...]", "the workloads to run; all if none").choices(names))
  .option("--runs <n>", "timed runs of each contender", parseRuns, 5)
  .action(bench)
  .parseAsync()
  .catch((error: Error) => program.error(`error: ${error.message}`));

function parseRuns(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError("Give a whole number above 0.");
  return Number(text);
}

async function bench(chosen: string[], { runs }: { runs: number }): Promise<void> {
  const selected = workloads.filter(({ name }) => chosen.length === 0 || chosen.includes(name));
  // Missing data should come to light now, and not minutes into the run.
  const inputs = [];
  for (const workload of selected) inputs.push((await workload.args?.()) ?? []);
  const setting = await describeSetting(runs);

  const comparisons: Comparison[] = [];
  for (const [i, workload] of selected.entries()) {
    try {
      comparisons.push(...(await compare(workload, inputs[i], runs)));
    } catch (error) {
      console.error(`${workload.name} failed: ${(error as Error).message}`);
      process.exitCode = 1;
    }
  }
  if (comparisons.length > 0) console.log(`${markdownTable(comparisons)}\n\n${setting}`);
}

async function compare(workload: Workload, args: string[], runs: number): Promise<Comparison[]> {
  const comparisons = [];
  for (const mode of ["warm", "cold"] as const) {
    const goal = workload.goals[mode];
    if (goal === undefined) continue;
    const title = `${workload.name}, ${mode}`;
    console.error(`Measuring ${title}`);
    const entrants = await entrantsFor(workload.program, args, mode);
    comparisons.push({ title, goal, measurements: await measure(entrants, mode, runs) });
  }
  return comparisons;
}

async function describeSetting(runs: number): Promise<string> {
  const { version, javaVersion } = await findSpark();
  return `Timed runs: ${runs}. ${describeMachine()}; Spark ${version} on Java ${javaVersion}.`;
}
