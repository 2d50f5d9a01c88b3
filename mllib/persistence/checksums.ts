import { existsSync, readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { crc32 } from "node:zlib";
import { type ListedFile, readChunks } from "../../core/internal.js";
import { damaged } from "./metadata.js";

/** One Parquet file, which is one partition. Our own have a checksum in the metadata. */
export interface PartFile extends ListedFile {
  crc32?: number;
}

const HADOOP_HEADER_BYTES = 8;

/** A changed byte in a Parquet page can read as another item or count, with no error. */
export function checkSum(file: PartFile): void {
  const isSound = file.crc32 === undefined ? fitsHadoopSums(file) : sumOf(file) === file.crc32;
  if (!isSound) throw damaged(file.path, "its checksum does not match");
}

function sumOf(file: ListedFile): number {
  let sum = 0;
  for (const chunk of readChunks(file)) sum = crc32(chunk, sum);
  return sum;
}

/** Spark leaves a hidden file beside each part: "crc\0", a chunk size, and a sum for each chunk. */
function fitsHadoopSums(file: ListedFile): boolean {
  const path = join(dirname(file.path), `.${basename(file.path)}.crc`);
  if (!existsSync(path)) return true;
  const sums = readFileSync(path);
  const chunkBytes = sums.length >= HADOOP_HEADER_BYTES ? sums.readUInt32BE(4) : 0;
  if (sums.length !== HADOOP_HEADER_BYTES + 4 * Math.ceil(file.size / chunkBytes)) return false;
  let at = HADOOP_HEADER_BYTES;
  for (const block of readChunks(file, 0, file.size, 128 * chunkBytes)) {
    for (let start = 0; start < block.length; start += chunkBytes, at += 4) {
      if (crc32(block.subarray(start, start + chunkBytes)) !== sums.readUInt32BE(at)) return false;
    }
  }
  return true;
}
