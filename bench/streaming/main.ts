import { strictEqual } from "node:assert";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { InvalidArgumentError, program } from "commander";
import { Milliseconds, Seconds } from "firesteel/streaming";
import { describeMachine } from "../machine.js";
import { median, printRow } from "../report.js";
import { clickLines, countFeed } from "./feed.js";

const GOAL_LINES_PER_SECOND = 1_000_000;
const INTERVAL_MS = 50;
/** Batches that are left out while the code is cold. */
const WARM_UP_BATCHES = 20;

await program
  .name("npm run bench:streaming --")
  .description("Measure a socket's lines a second, and whether a 50 ms batch interval holds.")
  .option("--seconds <n>", "how long each sender sends", parseSeconds, 20)
  .action(async ({ seconds }: { seconds: number }) => {
    await measureThroughput(seconds);
    console.log();
    await measureInterval(seconds);
    console.log(`\n${describeMachine()}.`);
  })
  .parseAsync()
  .catch((error: Error) => program.error(`error: ${error.message}`));

function parseSeconds(text: string): number {
  if (Number(text) >= 2) return Number(text);
  throw new InvalidArgumentError("Give at least 2.");
}

async function measureThroughput(seconds: number): Promise<void> {
  printRow(["One socket", "Lines", "Time, s", "Lines a second", "Goal"]);
  printRow(["---", "--:", "--:", "--:", "---"]);
  const folder = mkdtempSync(join(tmpdir(), "firesteel-bench-"));
  try {
    for (const checkpoint of [undefined, folder]) {
      const sender = senderOf(100_000, seconds, 0);
      const run = await countFeed({ interval: Seconds(1), chunks: sender.chunks, checkpoint });
      strictEqual(run.lines, sender.lines());
      const rate = Math.floor(run.lines / run.seconds);
      printRow([
        `${checkpoint ? "with" : "without"} a checkpoint folder`,
        run.lines.toLocaleString("en-US"),
        run.seconds.toFixed(2),
        rate.toLocaleString("en-US"),
        verdict(GOAL_LINES_PER_SECOND.toLocaleString("en-US"), rate >= GOAL_LINES_PER_SECOND),
      ]);
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
}

async function measureInterval(seconds: number): Promise<void> {
  const sender = senderOf(10, seconds, 10);
  const run = await countFeed({ interval: Milliseconds(INTERVAL_MS), chunks: sender.chunks });
  strictEqual(run.lines, sender.lines());
  // The last batch is the stop's, which does not wait for its time.
  const delays = run.batches
    .slice(WARM_UP_BATCHES, -1)
    .map(({ batchTime, processingEndTime }) => processingEndTime! - batchTime.milliseconds)
    .sort((a, b) => a - b);
  const p99 = delays[Math.ceil(0.99 * delays.length) - 1];
  printRow(["Interval, ms", "Batches", "Median delay, ms", "99th percentile", "Longest", "Goal"]);
  printRow(["--:", "--:", "--:", "--:", "--:", "---"]);
  const goal = verdict("99% within the interval", p99 <= INTERVAL_MS);
  printRow([INTERVAL_MS, delays.length, median(delays), p99, delays.at(-1)!, goal]);
}

/** Sends chunks of so many lines, with a pause after each, until the time is up. */
function senderOf(linesPerChunk: number, seconds: number, pauseMs: number) {
  const chunk = clickLines(linesPerChunk);
  let lines = 0;
  async function* chunks() {
    for (const end = performance.now() + 1000 * seconds; performance.now() < end;) {
      lines += linesPerChunk;
      yield chunk;
      if (pauseMs > 0) await delay(pauseMs);
    }
  }
  return { chunks: chunks(), lines: () => lines };
}

function verdict(goal: string, isMet: boolean): string {
  return `${goal}, ${isMet ? "met" : "missed"}`;
}
