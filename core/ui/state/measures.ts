import type { Metrics, Progress, Quartiles, Skew, StageDetail, Task } from "./model.js";

/** A task is pointed out if it took so many times the median of the others, and so much longer. */
const SKEW_RATIO = 3;
const SKEW_MS = 500;

export function noMetrics(): Metrics {
  return {
    recordsRead: 0,
    recordsWritten: 0,
    shuffleBytesRead: 0,
    shuffleRecordsRead: 0,
    shuffleBytesWritten: 0,
    shuffleRecordsWritten: 0,
    spilledBytes: 0,
    executorRunTime: 0,
  };
}

const METRICS = Object.keys(noMetrics()) as (keyof Metrics)[];

/** Spelt out, because a loop over the names takes many times as long, for every task. */
export function addMetrics(sum: Metrics, more?: Metrics): void {
  if (!more) return;
  sum.recordsRead += more.recordsRead;
  sum.recordsWritten += more.recordsWritten;
  sum.shuffleBytesRead += more.shuffleBytesRead;
  sum.shuffleRecordsRead += more.shuffleRecordsRead;
  sum.shuffleBytesWritten += more.shuffleBytesWritten;
  sum.shuffleRecordsWritten += more.shuffleRecordsWritten;
  sum.spilledBytes += more.spilledBytes;
  sum.executorRunTime += more.executorRunTime;
}

/** From sources, caches and shuffles. */
export function recordsIn(metrics?: Metrics): number {
  return metrics ? metrics.recordsRead + metrics.shuffleRecordsRead : 0;
}

/** Moves a task that has ended out of the running count. */
export function countEnd(counts: Omit<Progress, "numTasks">, { status }: Task): void {
  counts.runningTasks = Math.max(0, counts.runningTasks - 1);
  if (status === "succeeded") counts.succeededTasks++;
  if (status === "failed") counts.failedTasks++;
}

export function spreadOf(tasks: Task[]): StageDetail["spread"] {
  const measured = tasks.flatMap(({ metrics }) => metrics ?? []);
  if (measured.length === 0) return undefined;
  const spread = METRICS.map((name) => [name, quartiles(measured.map((each) => each[name]))]);
  return Object.fromEntries(spread);
}

export function skewOf(tasks: Task[]): Skew | undefined {
  const runTimeOf = (task: Task) => task.metrics?.executorRunTime ?? 0;
  const recordsOf = ({ metrics }: Task) => recordsIn(metrics);
  if (!tasks.some((task) => runTimeOf(task) > SKEW_MS)) return undefined;
  const [slowest, ...others] = tasks
    .filter(({ metrics }) => metrics)
    .sort((a, b) => runTimeOf(b) - runTimeOf(a));
  if (others.length === 0) return undefined;
  const runTime = runTimeOf(slowest);
  const medianRunTime = quartiles(others.map(runTimeOf))[2];
  if (runTime < SKEW_RATIO * medianRunTime || runTime < medianRunTime + SKEW_MS) return undefined;
  const medianRecords = quartiles(others.map(recordsOf))[2];
  const { partition } = slowest;
  return { partition, runTime, medianRunTime, records: recordsOf(slowest), medianRecords };
}

/** Each is one of the values, as in Spark's summary of a stage. */
function quartiles(values: number[]): Quartiles {
  const sorted = Float64Array.from(values).sort();
  const at = (share: number) =>
    sorted[Math.min(Math.floor(share * sorted.length), sorted.length - 1)];
  return [at(0), at(0.25), at(0.5), at(0.75), at(1)];
}
