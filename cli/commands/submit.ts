import { statSync } from "node:fs";
import { basename, resolve } from "node:path";
import { Command, InvalidArgumentError, type ParseOptionsResult } from "commander";
import { runInChild } from "../script/child.js";
import { runHere } from "../script/run.js";

const DRIVER_MEMORY = "spark.driver.memory";
const LEAST_DRIVER_MB = 32;

type Settings = Record<string, string>;

interface SubmitOptions {
  master?: string;
  name?: string;
  conf?: Settings;
}

export function submitCommand(): Command {
  return new ScriptCommand("submit")
    .description("run a TypeScript or JavaScript program")
    .usage("<script> [options] [args...]")
    .argument("<script>", "the program's file")
    .argument("[args...]", "arguments for the program; put -- before any that are named below")
    .option("--master <master>", "where to run, such as local[4] (default: local[*])")
    .option("--name <name>", "the application's name (default: the script's)")
    .option("--conf <key=value>", `a setting, such as ${DRIVER_MEMORY}=4g; repeatable`, addSetting)
    .action(submit);
}

/** Options that we do not know are the script's once it has been named, and mistakes before that. */
class ScriptCommand extends Command {
  override parseOptions(argv: string[]): ParseOptionsResult {
    const { operands, unknown } = super.parseOptions(argv);
    if (operands.length === 0) return { operands, unknown };
    const separator = unknown.indexOf("--");
    return { operands: [...operands, ...unknown.filter((_, i) => i !== separator)], unknown: [] };
  }
}

function addSetting(setting: string, settings: Settings = {}): Settings {
  const equals = setting.indexOf("=");
  if (equals < 1) throw new InvalidArgumentError("Write it as key=value.");
  return { ...settings, [setting.slice(0, equals)]: setting.slice(equals + 1) };
}

async function submit(script: string, args: string[], options: SubmitOptions, command: Command) {
  const { path, heapMb } = await prepare(script, options).catch((error: Error) =>
    command.error(`error: ${error.message}`),
  );
  // V8 fixes the heap's limit as it starts, so only that setting costs a second process.
  if (heapMb === undefined) await runHere(path, args);
  else runInChild(path, args, heapMb);
}

/** Checks the request, and leaves its settings where `new SparkConf()` finds them. */
async function prepare(script: string, { master, name, conf: settings = {} }: SubmitOptions) {
  const path = resolve(script);
  const file = statSync(path, { throwIfNoEntry: false });
  if (!file) throw new Error(`cannot find the script ${path}`);
  if (!file.isFile()) throw new Error(`${path} is not a file; name the script to run`);

  const { SparkConf } = await import("../../core/index.js");
  const conf = new SparkConf().setIfMissing("spark.app.name", basename(script));
  for (const [key, value] of Object.entries(settings)) conf.set(key, value);
  if (master !== undefined) conf.setMaster(master);
  if (name !== undefined) conf.setAppName(name);
  process.env.FIRESTEEL_CONF = JSON.stringify(Object.fromEntries(conf.getAll()));

  const heapMb = conf.contains(DRIVER_MEMORY) ? conf.getSizeAsMb(DRIVER_MEMORY) : undefined;
  if (heapMb !== undefined && heapMb < LEAST_DRIVER_MB) {
    const given = conf.get(DRIVER_MEMORY);
    throw new Error(`${DRIVER_MEMORY} must be at least ${LEAST_DRIVER_MB}m, not ${given}`);
  }
  return { path, heapMb };
}
