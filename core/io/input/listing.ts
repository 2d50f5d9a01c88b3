import { existsSync, readdirSync, statSync, type Stats } from "node:fs";
import { basename, join, resolve } from "node:path";
import { isHidden, localPath, type Path } from "../paths.js";

/** A file, a folder, a glob, a `file:` URL, or several of them in an array or a comma list. */
export type InputPath = Path | readonly Path[];

export interface ListOptions {
  /** Also read the folders inside a folder. */
  recursive?: boolean;
}

/** A file as it was when the Dataset was planned. */
export interface ListedFile {
  path: string;
  size: number;
  modified: number;
}

type Subfolders = "read" | "skip" | "refuse";

const GLOB_SYNTAX = /[*?[{]/;

/** Fixes the working folder now, and gives a function that lists the files later. */
export function fileLister(
  input: InputPath,
  { recursive }: ListOptions,
  otherwise: Subfolders = "refuse",
): () => Promise<ListedFile[]> {
  const subfolders = recursive ? "read" : otherwise;
  const cwd = process.cwd();
  const paths: readonly Path[] = Array.isArray(input) ? input : [input];
  const given = paths.map((path) => ({ path, whole: localPath(path) }));
  return async () => {
    const files: ListedFile[] = [];
    for (const { path, whole } of given) {
      // A name that exists means itself, whatever commas or brackets it holds.
      const isLiteral = typeof path !== "string" || existsSync(resolve(cwd, whole));
      for (const pattern of isLiteral ? [whole] : splitAtCommas(path).map(localPath)) {
        for (const match of await matches(pattern, cwd)) addFiles(match, subfolders, files);
      }
    }
    return files;
  };
}

function splitAtCommas(list: string): string[] {
  const pieces = [""];
  let depth = 0;
  for (const character of list) {
    if (character === "{") depth++;
    if (character === "}" && depth > 0) depth--;
    if (character === "," && depth === 0) pieces.push("");
    else pieces[pieces.length - 1] += character;
  }
  return pieces.map((piece) => piece.trim());
}

async function matches(pattern: string, cwd: string): Promise<string[]> {
  const path = resolve(cwd, pattern);
  if (existsSync(path)) return [path];
  if (!GLOB_SYNTAX.test(pattern)) throw new Error(`Input path does not exist: ${path}`);
  const { glob } = await import("glob");
  const found = await glob(pattern, {
    cwd,
    absolute: true,
    noglobstar: true,
    noext: true,
    windowsPathsNoEscape: process.platform === "win32",
  });
  const visible = found.filter((match) => !isHidden(basename(match)));
  if (visible.length === 0) throw new Error(`Input pattern matches no files: ${path}`);
  return visible.sort();
}

function addFiles(path: string, subfolders: Subfolders, files: ListedFile[]): void {
  const stats = statSync(path);
  if (!stats.isDirectory()) {
    files.push(listedFile(path, stats));
    return;
  }
  for (const name of readdirSync(path).sort()) {
    if (isHidden(name)) continue;
    const child = join(path, name);
    const childStats = statSync(child);
    if (!childStats.isDirectory()) files.push(listedFile(child, childStats));
    else if (subfolders === "read") addFiles(child, subfolders, files);
    else if (subfolders === "refuse") {
      throw new Error(
        `${path} holds the folder "${name}". Pass { recursive: true } to read it too, ` +
          `or choose the files with a glob.`,
      );
    }
  }
}

function listedFile(path: string, stats: Stats): ListedFile {
  if (stats.isFile()) return { path, size: stats.size, modified: stats.mtimeMs };
  throw new Error(
    `${path} is a pipe or a device, which tasks cannot share or read twice. Save it to a file first.`,
  );
}
