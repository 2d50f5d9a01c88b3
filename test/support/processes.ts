import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { onTestFinished } from "vitest";

/** Runs a program that imports "firesteel" in a process of its own, which ends with the test. */
export function startDriver(program: string, { args = [], env = {} } = {}) {
  const child = spawn(process.execPath, ["--input-type=module", "-e", program, ...args], {
    cwd: join(import.meta.dirname, "../.."),
    env: { ...process.env, ...env },
  });
  onTestFinished(() => void child.kill("SIGKILL"));
  const printed = { stdout: "", stderr: "" };
  child.stdout.on("data", (text) => (printed.stdout += text));
  child.stderr.on("data", (text) => (printed.stderr += text));
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  return {
    child,
    nextLine: async () => (await lines.next()).value,
    ended: once(child, "close").then(([code, signal]) => ({ code, signal, ...printed })),
  };
}

export function isRunning(pid: number) {
  try {
    process.kill(pid, 0);
    // An orphan stays in the table until the system's first process gets round to it.
    return process.platform !== "linux" || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
  } catch {
    return false;
  }
}

/** Resolves with the next event of this kind that passes the test. */
export function nextEvent(sc, name: string, passes = (_event) => true): Promise<never> {
  return new Promise((resolve) => {
    const listener = {
      [name](event) {
        if (!passes(event)) return;
        sc.removeSparkListener(listener);
        resolve(event);
      },
    };
    sc.addSparkListener(listener);
  });
}

/** The events of one kind that happen while `action` runs. */
export async function eventsDuring(sc, name: string, action: () => Promise<unknown>) {
  const events = [];
  const listener = { [name]: (event) => events.push(event) };
  sc.addSparkListener(listener);
  await action().finally(() => sc.removeSparkListener(listener));
  return events;
}

export async function allExecutors(sc, count = 2) {
  while (sc.statusTracker.getExecutorInfos().length < count) await nextEvent(sc, "onExecutorAdded");
  return sc.statusTracker.getExecutorInfos();
}

/** The files under the folder given as `spark.local.dir`. */
export function scratchFiles(localDir: string) {
  return readdirSync(localDir, { recursive: true, encoding: "utf8" })
    .map((name) => join(localDir, name))
    .filter((path) => statSync(path, { throwIfNoEntry: false })?.isFile());
}
