import type { SparkContext } from "firesteel";
import { PrefixSpan, type SequenceMatcher } from "firesteel/mllib";
import type { DStream } from "firesteel/streaming";
import { quote, readClickstream } from "./msnbc.js";
import { syntheticDay } from "./synthetic-day.js";

const CLICK = /^\s*(\d{1,15})\s*:\s*(\d{1,15})\s*$/;
const SEQUENCE = /^\s*\d+(\s+\d+)*\s*$/;

/** The paths that at least 0.5% of a day's visitors take. */
export async function trainOnDay(sc: SparkContext, file?: string) {
  console.log(
    file ? `Training on ${file}` : "No --data was given, so the model learns a synthetic day.",
  );
  const { visits } = await readClickstream(file ? sc.textFile(file) : syntheticDay(sc));
  const model = await new PrefixSpan({ minSupport: 0.005, maxPatternLength: 15 }).run(visits);
  return model.matcher();
}

export function isSequence(line: string): boolean {
  return SEQUENCE.test(line);
}

/** As in `1 2 is frequent`. */
export function verdict(model: SequenceMatcher<number>, sequence: string): string {
  const pages = sequence.trim().split(/\s+/).map(Number);
  return `${pages.join(" ")} is ${model.isFrequent(pages) ? "frequent" : "not frequent"}`;
}

/** The user and the category of each line such as `137: 2`. */
export function clicksIn(lines: DStream<string>): DStream<[number, number]> {
  return wellFormed(lines, (line) => CLICK.test(line), "137: 2").map((line) => {
    const [user, category] = line.split(":");
    return [Number(user), Number(category)];
  });
}

/** The lines that fit. Those that do not, blank ones apart, are counted, and the first few are shown. */
export function wellFormed(
  lines: DStream<string>,
  fits: (line: string) => boolean,
  example: string,
) {
  lines
    .filter((line) => !fits(line) && line.trim() !== "")
    .foreachRDD(async (malformed) => {
      const count = await malformed.count();
      if (count === 0) return;
      const shown = (await malformed.take(3)).map(quote).join(", ");
      console.log(`Malformed lines, not like "${example}": ${count}, such as ${shown}`);
    });
  return lines.filter(fits);
}
