import { createHash } from "node:crypto";
import { existsSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const projectRoot = fileURLToPath(new URL("../../", import.meta.url));

/**
 * A folder under `.cache` that `fill` fills once for each value of `inputs`.
 * One that an interrupted run left half full is filled afresh.
 */
export async function cachedFolder(
  name: string,
  inputs: string[],
  fill: (folder: string) => unknown,
): Promise<string> {
  const digest = createHash("sha256").update(JSON.stringify(inputs)).digest("hex").slice(0, 12);
  const folder = join(projectRoot, ".cache", `${name}-${digest}`);
  const stamp = join(folder, ".complete");
  if (!existsSync(stamp)) {
    rmSync(folder, { recursive: true, force: true });
    mkdirSync(folder, { recursive: true });
    await fill(folder);
    writeFileSync(stamp, "");
  }
  return folder;
}
