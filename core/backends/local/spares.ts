import { upTo } from "../../plan/walk.js";
import { ExecutorProcess } from "./executor-process.js";

/** The program may ask for other executors, or for none, so not much is staked on the guess. */
const MOST_SPARES = 4;

export interface ProcessSettings {
  executors: number;
  memoryBytes: number;
  environment: Record<string, string>;
}

/** Not a variable of this module, since tsx gives a CommonJS script a second copy of Firesteel. */
const SPARES = Symbol.for("firesteel.spares");
const shared = globalThis as { [SPARES]?: { kind: string; processes: ExecutorProcess[] } };

/** Starts executors for a context that is yet to be made. They boot while the program loads. */
export function startSpares(settings: ProcessSettings): void {
  const processes = upTo(Math.min(settings.executors, MOST_SPARES)).map(() => spawn(settings));
  shared[SPARES] = { kind: kindOf(settings), processes };
  process.once("exit", dismissSpares);
}

/** The processes of a new pool. Spares are among them only if new ones would be just the same. */
export function firstProcesses(settings: ProcessSettings): ExecutorProcess[] {
  const spares = shared[SPARES];
  const fitting = spares && spares.kind === kindOf(settings) ? spares.processes : [];
  const taken = fitting.splice(0, settings.executors);
  dismissSpares();
  return upTo(settings.executors).map((executor) => taken[executor] ?? spawn(settings));
}

export function spawn({ memoryBytes, environment }: ProcessSettings): ExecutorProcess {
  return new ExecutorProcess(memoryBytes, { ...process.env, ...environment });
}

function dismissSpares(): void {
  for (const spare of shared[SPARES]?.processes ?? []) spare.kill("was not needed");
  delete shared[SPARES];
  process.off("exit", dismissSpares);
}

/** The installation and settings of a process, and what it inherits that a program can change. */
function kindOf({ memoryBytes, environment }: ProcessSettings): string {
  const { env, geteuid, getegid, getuid, getgid, getgroups } = process;
  const rights = [getuid, geteuid, getgid, getegid, getgroups].map((get) => get?.());
  const inherited = [env, process.cwd(), process.umask(), rights];
  return JSON.stringify([import.meta.url, memoryBytes, environment, inherited]);
}
