import type { Measurement } from "./measure.js";

export interface Comparison {
  title: string;
  goal: number;
  measurements: Measurement[];
}

const HEADINGS = [
  "Workload",
  "Contender",
  "Median, s",
  "Spread, s",
  "Peak memory, MB",
  "Spark's time ÷ this",
  "Goal",
];
const RULE = ["---", "---", "--:", "--:", "--:", "--:", "---"];

export function markdownTable(comparisons: Comparison[]): string {
  const rows = [HEADINGS, RULE, ...comparisons.flatMap(rowsOf)];
  return rows.map(markdownRow).join("\n");
}

function markdownRow(cells: (string | number)[]): string {
  return `| ${cells.join(" | ")} |`;
}

export function printRow(cells: (string | number)[]): void {
  console.log(markdownRow(cells));
}

function rowsOf({ title, goal, measurements }: Comparison): string[][] {
  const baseline = measurements.find(({ role }) => role === "baseline");
  if (!baseline) throw new Error(`${title} has no Scala program to be compared with.`);
  return measurements.map(({ name, role, seconds, peakBytes }, row) => {
    const ratio = median(baseline.seconds) / median(seconds);
    const misses = [];
    if (ratio < goal) misses.push("time");
    if (peakBytes && baseline.peakBytes && peakBytes >= baseline.peakBytes) misses.push("memory");
    const verdict = misses.length > 0 ? `missed on ${misses.join(" and ")}` : "met";
    return [
      row === 0 ? title : "",
      name,
      median(seconds).toFixed(2),
      `${Math.min(...seconds).toFixed(2)}–${Math.max(...seconds).toFixed(2)}`,
      peakBytes ? (peakBytes / 2 ** 20).toFixed(0) : "",
      // Rounded down, so that a near miss never reads as the goal.
      role === "baseline" ? "" : `${(Math.floor(ratio * 10) / 10).toFixed(1)}×`,
      role === "ours" ? `${goal}×, ${verdict}` : "",
    ];
  });
}

export function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2;
}
