import { mkdtempSync, readdirSync, readlinkSync, rmSync } from "node:fs";
import { hostname } from "node:os";
import { dirname, join } from "node:path";
import { warn } from "../../support/warn.js";

/** Makes a private, hidden folder beside `target`, and clears those that killed drivers left. */
export function createStaging(target: string): string {
  const parent = dirname(target);
  const prefix = `.firesteel-${processSpace()}-`;
  for (const name of readdirSync(parent)) {
    if (name.startsWith(prefix) && isGone(parseInt(name.slice(prefix.length)))) {
      removeStaging(join(parent, name));
    }
  }
  return mkdtempSync(join(parent, `${prefix}${process.pid}-`));
}

/** Never throws: by now the job has succeeded, or has a better error to give. */
export function removeStaging(staging: string): void {
  try {
    // A cancelled task may still create its file while the folder is being emptied.
    rmSync(staging, { recursive: true, force: true, maxRetries: 3 });
  } catch (error) {
    warn(`Could not remove the temporary folder ${staging}: ${(error as Error).message}`);
  }
}

/** Machines and containers may share a disk, and a process id means nothing outside its own. */
function processSpace(): string {
  const host = hostname().replace(/\W/g, "_");
  try {
    return `${host}_${readlinkSync("/proc/self/ns/pid").replace(/\D/g, "")}`;
  } catch {
    return host;
  }
}

function isGone(pid: number): boolean {
  try {
    process.kill(pid, 0);
    return false;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "ESRCH";
  }
}
