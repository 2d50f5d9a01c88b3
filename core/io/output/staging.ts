import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { isAlive, processSpace } from "../../support/processes.js";
import { warn } from "../../support/warn.js";

/** Makes a private, hidden folder beside `target`, and clears those that killed drivers left. */
export function createStaging(target: string): string {
  const parent = dirname(target);
  const prefix = `.firesteel-${processSpace()}-`;
  for (const name of readdirSync(parent)) {
    const owner = name.startsWith(prefix) ? parseInt(name.slice(prefix.length)) : NaN;
    if (owner > 0 && !isAlive(owner)) removeStaging(join(parent, name));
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
