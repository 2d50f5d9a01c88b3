import { Argument, Option, program } from "commander";
import { entrantsFor, type Role, ROLES } from "./contenders.js";
import { measure } from "./measure.js";
import { describeSetting, parseRuns } from "./options.js";
import { type Comparison, describeMemory, HEADINGS, printRow, rowsOf } from "./report.js";
import { workloads, type Workload } from "./workloads.js";

const names = workloads.map(({ name }) => name);

interface Options {
  runs: number;
  without: Role[];
}

await program
  .name("npm run bench --")
  .usage("[name...] [options]")
  .description("Compare Firesteel with Apache Spark, and print a Markdown table.")
  .addArgument(new Argument("[name...]", "the workloads to run; all if none").choices(names))
  .option("--runs <n>", "timed runs of each contender", parseRuns, 5)
  .addOption(
    new Option("--without <role...>", "leave out PySpark, the Node loop and C, or local[1]")
      .choices(ROLES.slice(2))
      .default([]),
  )
  .action(bench)
  .parseAsync()
  .catch((error: Error) => program.error(`error: ${error.message}`));

async function bench(chosen: string[], options: Options): Promise<void> {
  const selected = workloads.filter(({ name }) => chosen.length === 0 || chosen.includes(name));
  // Missing data should come to light now, and not minutes into the run.
  const inputs = [];
  for (const workload of selected) inputs.push((await workload.args?.()) ?? []);
  const setting = await describeSetting(options.runs);

  printRow(HEADINGS);
  printRow(HEADINGS.map((_, column) => (column === 0 ? "---" : "--:")));
  const comparisons: Comparison[] = [];
  for (const [i, workload] of selected.entries()) {
    try {
      for await (const comparison of compare(workload, inputs[i], options)) {
        rowsOf(comparison).forEach(printRow);
        comparisons.push(comparison);
      }
    } catch (error) {
      console.error(`${workload.name} failed: ${(error as Error).message}`);
      process.exitCode = 1;
    }
  }
  console.log(`\n${describeMemory(comparisons)} ${setting}`);
}

async function* compare(workload: Workload, args: string[], { runs, without }: Options) {
  const roles = ROLES.filter(
    (role) => !without.includes(role) && (role !== "halved" || workload.isLong),
  );
  for (const mode of ["warm", "cold"] as const) {
    const goal = workload.goals[mode];
    if (goal === undefined) continue;
    const title = mode === "cold" ? `${workload.name}, cold` : workload.name;
    const entrants = await entrantsFor(workload.program, args, mode, roles);
    // The row is printed over this.
    if (process.stdout.isTTY) process.stdout.write(`Running ${title}…\r`);
    const measurements = await measure(entrants, mode, runs);
    yield { title, goal, goalAgainstC: workload.goalAgainstC, measurements };
  }
}
