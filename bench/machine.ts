import { readdirSync, readFileSync } from "node:fs";
import { availableParallelism, cpus, totalmem } from "node:os";
import type { SparkContext } from "firesteel";
import type { Command } from "../test/support/command.js";

const SAMPLE_MS = 40;

const onLinux = process.platform === "linux";

export function describeMachine(): string {
  const memory = `${Math.round(totalmem() / 2 ** 30)} GB`;
  const hardware = `${cpus()[0].model}, ${availableParallelism()} cores, ${memory}`;
  return `Machine: ${hardware}. Node ${process.versions.node}`;
}

/** Keeps a JVM's or V8's background threads off the further cores of a larger machine. */
export function onTwoCores(command: Command): Command {
  if (!onLinux || availableParallelism() <= 2) return command;
  const cores = (statusOf("self", "Cpus_allowed_list") ?? "").split(",").flatMap((range) => {
    const [first, last = first] = range.split("-").map(Number);
    return last > first ? [first, first + 1] : [first];
  });
  const args = ["-c", cores.slice(0, 2).join(","), command.file, ...command.args];
  return { ...command, file: "taskset", args };
}

/** The most bytes that a process and its descendants held at once until `ended`. Linux only. */
export async function peakMemory(pid: number, ended: Promise<unknown>) {
  if (!onLinux) return undefined;
  const family = new Set([`${pid}`]);
  const seen = new Set(family);
  let peak = 0;
  const sampler = setInterval(() => {
    // A newcomer counts from the next sample: just after a fork it shows its parent's pages.
    let resident = 0;
    for (const member of family) resident += parseInt(statusOf(member, "VmRSS") ?? "0") * 1024;
    peak = Math.max(peak, resident);
    for (const other of processIds()) {
      if (!seen.has(other) && family.has(statusOf(other, "PPid") ?? "")) family.add(other);
      seen.add(other);
    }
  }, SAMPLE_MS);
  await ended.finally(() => clearInterval(sampler));
  return peak;
}

/** The most that any one of a context's executors has held in memory so far. Linux only. */
export function peakMbOfAnExecutor(sc: SparkContext): number {
  const kilobytes = sc.statusTracker.getExecutorInfos().map(({ pid }) => {
    const peak = statusOf(`${pid}`, "VmHWM");
    if (peak === undefined) throw new Error(`/proc has no peak memory for process ${pid}.`);
    return parseInt(peak);
  });
  return Math.round(Math.max(...kilobytes) / 1024);
}

function processIds(): string[] {
  return readdirSync("/proc").filter((name) => /^\d+$/.test(name));
}

function statusOf(pid: string, field: string): string | undefined {
  try {
    const status = readFileSync(`/proc/${pid}/status`, "utf8");
    return new RegExp(`^${field}:\\s*(.*)$`, "m").exec(status)?.[1];
  } catch {
    return undefined; // The process has ended.
  }
}
