import { existsSync } from "node:fs";
import { join, resolve } from "node:path";

const folder = process.env.FIRESTEEL_DATA;

/** For `skipIf`. The public data sets are optional on a developer's machine, and never in CI. */
export const withoutData = !folder && !process.env.CI;

export function dataFile(name: string) {
  const path = join(resolve(folder ?? "."), name);
  if (!folder || !existsSync(path)) {
    const fault = folder ? `There is no ${path}. ` : "";
    throw new Error(`${fault}Set FIRESTEEL_DATA to the folder that holds ${name}.`);
  }
  return path;
}
