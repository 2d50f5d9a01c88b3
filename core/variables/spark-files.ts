import { cpSync, existsSync, readFileSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { shipByName } from "../closures/by-name.js";
import { PermanentError } from "../support/errors.js";

/** The scratch folders of this process's contexts, or on an executor of its one. The newest is last. */
export const scratchFolders = new Set<string>();

export function filesFolder(scratch: string): string {
  return join(scratch, "files");
}

/** Finds what was given to `sc.addFile` or `sc.addArchive`, on the driver and in tasks. */
export class SparkFiles {
  /** The full path of the added file or folder with this name. */
  static get(name: string): string {
    const path = [...scratchFolders]
      .map((scratch) => join(filesFolder(scratch), name))
      .findLast(existsSync);
    if (path) return path;
    throw new PermanentError(
      `No file named ${name} was added. Call sc.addFile first, and use its name without the folder.`,
    );
  }

  static getRootDirectory(): string {
    const scratch = [...scratchFolders].at(-1);
    if (scratch) return filesFolder(scratch);
    throw new Error("SparkFiles needs a running SparkContext.");
  }
}

/** Copies now, so that tasks see the file as it was when it was added. */
export function addFile(scratch: string, source: string, recursive: boolean): void {
  const stats = statSync(source, { throwIfNoEntry: false });
  if (!stats) throw new Error(`Cannot add ${source}: there is no such file.`);
  if (stats.isDirectory() && !recursive)
    throw new Error(`${source} is a folder. To add it all, call addFile(path, true).`);
  const target = join(filesFolder(scratch), basename(source));
  if (!existsSync(target)) return cpSync(source, target, { recursive, dereference: true });
  if (
    stats.isFile() &&
    statSync(target).isFile() &&
    readFileSync(source).equals(readFileSync(target))
  )
    return;
  throw new Error(`Another file named ${basename(source)} was added already. Rename one of them.`);
}

shipByName(import.meta.url, { SparkFiles });
