import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { show } from "../support/check.js";

export type Path = string | URL;

// Two letters at least, since "C://data" is a Windows path.
const URL_SCHEME = /^([a-z][a-z\d+.-]+):\/\//i;

/** A path or `file:` URL as a local path, which may still be relative. */
export function localPath(path: Path): string {
  if (path instanceof URL && path.protocol === "file:") return fileURLToPath(path);
  const text = path instanceof URL ? path.href : path;
  if (typeof text !== "string" || text === "") {
    throw new TypeError(`A path must be a non-empty string or a file: URL, not ${show(path)}.`);
  }
  // In a URL, "?" and "#" would end the path. Here they belong to a glob or a name.
  if (/^file:/i.test(text)) return fileURLToPath(text.replace(/[?#]|%(?![\da-f]{2})/gi, escaped));
  const scheme = URL_SCHEME.exec(text)?.[1];
  if (scheme === undefined) return text;
  throw new Error(
    `Firesteel reads and writes local files only, so it cannot use ${scheme}:// paths. ` +
      `Copy the data to a local disk, or mount the store and give the path of the mount.`,
  );
}

export function absolutePath(path: Path): string {
  return resolve(localPath(path));
}

function escaped(character: string): string {
  return encodeURIComponent(character);
}

/** Names that listings and globs pass over, such as `_SUCCESS` and `.DS_Store`. */
export function isHidden(name: string): boolean {
  return name.startsWith("_") || name.startsWith(".");
}
