import type { ListedFile } from "./listing.js";

export interface FileSplit<File extends ListedFile = ListedFile> {
  file: File;
  start: number;
  end: number;
}

const BLOCK_BYTES = 32 * 1024 * 1024;
/** A last split may be this much larger than the others, to spare a tiny one. */
const SLOP = 1.1;

/** Cuts files where Spark does, so that partitions hold the same records. */
export function splitFiles<File extends ListedFile>(
  files: File[],
  minPartitions: number,
  isSplittable: (file: File) => boolean,
): FileSplit<File>[] {
  const goal = Math.floor(totalSize(files) / minPartitions);
  const size = Math.max(1, Math.min(goal, BLOCK_BYTES));
  const splits: FileSplit<File>[] = [];
  for (const file of files) {
    let start = 0;
    if (file.size / size > SLOP && isSplittable(file)) {
      for (; (file.size - start) / size > SLOP; start += size) {
        splits.push({ file, start, end: start + size });
      }
    }
    if (start < file.size) splits.push({ file, start, end: file.size });
  }
  return splits;
}

export function totalSize(files: ListedFile[]): number {
  return files.reduce((sum, file) => sum + file.size, 0);
}
