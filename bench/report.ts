import type { Measurement } from "./measure.js";

export interface Comparison {
  title: string;
  goal: number;
  goalAgainstC?: number;
  measurements: Measurement[];
}

/** The least gain from a second core that we accept. */
const SCALING_GOAL = 1.7;

export const HEADINGS = [
  "Workload",
  "Spark ÷ Firesteel",
  "Goal",
  "Firesteel",
  "Spark",
  "PySpark",
  "Node loop, or C",
  "C ÷ Firesteel",
  "`local[1]` ÷ `local[2]`",
];

export function printRow(cells: (string | number)[]): void {
  console.log(`| ${cells.join(" | ")} |`);
}

/** A row for each way in which Firesteel was started. The others' figures stand in the first. */
export function rowsOf({ title, goal, goalAgainstC, measurements }: Comparison): string[][] {
  const playing = (wanted: Measurement["role"]) => measurements.find(({ role }) => role === wanted);
  const spark = playing("baseline");
  if (!spark) throw new Error(`${title} has no Scala program to be compared with.`);
  const ours = measurements.filter(({ role }) => role === "ours");
  return ours.map((own, row) => {
    const misses = [];
    if (median(spark.seconds) / median(own.seconds) < goal) misses.push("time");
    if (own.peakBytes && spark.peakBytes && own.peakBytes >= spark.peakBytes) misses.push("memory");
    const verdict = misses.length > 0 ? `missed on ${misses.join(" and ")}` : "met";
    const cells = [ratioOf(spark, own), `${goal}×, ${verdict}`, figuresOf(own)];
    if (row > 0) return [`${title}, ${own.name}`, ...cells, "", "", "", "", ""];
    const others = [spark, playing("python"), playing("single")].map(figuresOf);
    const againstC = judged(playing("single"), own, goalAgainstC);
    return [title, ...cells, ...others, againstC, judged(playing("halved"), own, SCALING_GOAL)];
  });
}

function judged(other: Measurement | undefined, own: Measurement, goal?: number): string {
  if (!other || goal === undefined) return "";
  const isMet = median(other.seconds) / median(own.seconds) >= goal;
  return `${ratioOf(other, own)}, ${isMet ? "met" : "missed"}`;
}

/** Our peak memory as a share of Spark's, averaged over the comparisons. */
export function describeMemory(comparisons: Comparison[]): string {
  const shares = comparisons.flatMap(({ measurements }) => {
    const [own, spark] = ["ours", "baseline"].map(
      (wanted) => measurements.find(({ role }) => role === wanted)?.peakBytes,
    );
    return own && spark ? [own / spark] : [];
  });
  if (shares.length === 0) return "Memory was not measured.";
  const mean = shares.reduce((a, b) => a + b) / shares.length;
  return `Firesteel's peak memory is on average ${Math.ceil(100 * mean)}% of Spark's.`;
}

/** Rounded down, so that a near miss never reads as the goal. */
export function ratioOf(other: Measurement | undefined, own: Measurement): string {
  if (!other) return "";
  return `${(Math.floor((median(other.seconds) / median(own.seconds)) * 10) / 10).toFixed(1)}×`;
}

export function figuresOf(measurement: Measurement | undefined): string {
  if (!measurement) return "";
  const { seconds, peakBytes } = measurement;
  const [middle, least, most] = [median(seconds), Math.min(...seconds), Math.max(...seconds)].map(
    (time) => time.toFixed(time < 10 ? 2 : 1),
  );
  const memory = peakBytes ? `, ${Math.round(peakBytes / 2 ** 20)} MB` : "";
  return `${middle} s (${least}–${most})${memory}`;
}

export function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2;
}
