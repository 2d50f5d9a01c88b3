import { readdirSync, readFileSync } from "node:fs";
import { basename, extname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { manualStream, runPySpark, runScala } from "../support/peers/spark.js";

const here = fileURLToPath(new URL(".", import.meta.url));

export type Answers = Record<string, unknown>;

/** The same programs twice, in files of one name, and Spark's answers to them. */
export interface Family {
  name: string;
  sparkFile: string;
  firesteelFile: string;
  answersFile: string;
}

export function filesUnder(folder: string): string[] {
  return readdirSync(join(here, folder), { recursive: true, encoding: "utf8" })
    .filter((file) => /\.(py|scala|ts|json)$/.test(file))
    .map((file) => join(here, folder, file))
    .sort();
}

export const families: Family[] = filesUnder("programs")
  .filter((file) => extname(file) !== ".ts")
  .map((sparkFile) => {
    const name = sparkFile.slice(join(here, "programs/").length, -extname(sparkFile).length);
    return {
      name,
      sparkFile,
      firesteelFile: join(here, "programs", `${name}.ts`),
      answersFile: join(here, "expected", `${name}.json`),
    };
  });

export function committedAnswers({ answersFile }: Family): Answers {
  return JSON.parse(readFileSync(answersFile, "utf8"));
}

/** Runs the families on real Spark: one session for those in Python, and one for those in Scala. */
export async function askSpark(asked: Family[]): Promise<Map<Family, Answers>> {
  const sessions = {
    ".py": (files: string[]) => runPySpark(join(here, "run_pyspark.py"), files),
    ".scala": (files: string[]) =>
      runScala(
        [join(here, "RunScala.scala"), join(here, "Replay.scala"), manualStream, ...files],
        "conformance.RunScala",
        files.map((file) => basename(file, ".scala")),
      ),
  };
  const answered = Object.entries(sessions).map(async ([extension, run]) => {
    const group = asked.filter(({ sparkFile }) => extname(sparkFile) === extension);
    if (group.length === 0) return [];
    const answers: Answers[] = JSON.parse(await run(group.map(({ sparkFile }) => sparkFile)));
    return group.map((family, i) => [family, answers[i]] as const);
  });
  return new Map((await Promise.all(answered)).flat());
}

/**
 * An answer as JSON would hold it. Fractions are cut to 12 digits, because the order in which
 * partial sums meet moves the last ones.
 */
export function plain(value: unknown): unknown {
  if (typeof value === "number") {
    if (!Number.isFinite(value)) return String(value);
    return Number.isInteger(value) ? value : Number(value.toPrecision(12));
  }
  if (Array.isArray(value)) return value.map(plain);
  if (value instanceof Map) {
    return Object.fromEntries([...value].map(([key, each]) => [keyText(key), plain(each)]));
  }
  if (value?.constructor === Object) return plain(new Map(Object.entries(value)));
  return value ?? null;
}

function keyText(key: unknown): string {
  return typeof key === "string" ? key : JSON.stringify(key);
}
