import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { tempFolder } from "../../support/context.js";

export type Files = Record<string, string | Uint8Array>;

/** A temporary folder that holds these files. */
export function folderOf(files: Files) {
  const folder = tempFolder();
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

export function fileOf(content: string | Uint8Array, name = "input.txt") {
  return join(folderOf({ [name]: content }), name);
}

/** A path that does not exist yet, alone in its parent folder. */
export function outputPath() {
  return join(tempFolder(), "out");
}

export function contentsOf(folder: string) {
  const names = readdirSync(folder);
  return Object.fromEntries(names.map((name) => [name, readFileSync(join(folder, name), "utf8")]));
}

export function fixture(name: string) {
  return fileURLToPath(new URL(`fixtures/${name}`, import.meta.url));
}

export function withByteFlipped(bytes: Buffer, position: number) {
  const altered = Buffer.from(bytes);
  altered[position] ^= 0x10;
  return altered;
}
