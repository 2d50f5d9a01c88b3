import { gzipSync } from "node:zlib";
import type { Files } from "./files.js";

export interface SplitCase {
  name: string;
  reader: "textFile" | "wholeTextFiles";
  files: Files;
  minPartitions: number;
  /** The records in each partition, which splits.peer.ts checks against Apache Spark. */
  sizes: number[];
}

const lines = (count: number, end = "\n") => `abcd${end}`.repeat(count);

function text(name: string, files: Files, minPartitions: number, sizes: number[]): SplitCase {
  return { name, reader: "textFile", files, minPartitions, sizes };
}

function whole(name: string, files: Files, minPartitions: number, sizes: number[]): SplitCase {
  return { name, reader: "wholeTextFiles", files, minPartitions, sizes };
}

const fiveFiles = Object.fromEntries(Array.from("abcde", (name) => [name, lines(2)]));

export const splitCases = [
  text("a line that starts on a boundary", { a: lines(10) }, 2, [6, 4]),
  text("a remainder that earns a split", { a: lines(10) }, 4, [3, 2, 3, 2, 0]),
  text("a remainder within the slop", { a: lines(20) }, 3, [7, 7, 6]),
  text("more partitions than bytes", { a: "a\nb" }, 10, [1, 1, 0]),
  text("every boundary in CRLF", { a: "a\r\nb\r\n" }, 6, [1, 0, 1, 0, 0, 0]),
  text("lone CRs", { a: lines(6, "\r") }, 3, [3, 2, 1]),
  text("a byte-order mark", { a: `\ufeff${lines(4)}` }, 4, [1, 1, 1, 1, 0]),
  text("files of different sizes", { a: lines(2), b: lines(10), c: "" }, 3, [2, 5, 4, 1]),
  text("a gzip file", { "a.gz": gzipSync(lines(100)) }, 4, [100]),
  text("an empty file", { a: "" }, 2, []),
  whole("whole files in two groups", fiveFiles, 2, [3, 2]),
  whole("more partitions than whole files", fiveFiles, 9, [1, 1, 1, 1, 1]),
  whole("an empty whole file", { a: "" }, 2, [1]),
];
