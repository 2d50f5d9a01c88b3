import { checkInteger } from "../../support/check.js";
import type { Output, Source } from "../contracts.js";
import { readChunks } from "../input/bytes.js";
import { readContent, unpackedFiles, type InputFile } from "../input/compression.js";
import { LineBlocks, nextLineStart } from "../input/line-blocks.js";
import { splitUtf8Lines } from "../input/lines.js";
import { fileLister, type InputPath, type ListOptions } from "../input/listing.js";
import { splitFiles, type FileSplit } from "../input/splits.js";
import { folderOutput, type FolderJob, type SaveOptions } from "../output/folder.js";
import { writePart } from "../output/part-file.js";
import type { WriteTask } from "../contracts.js";
import type { Path } from "../paths.js";
import { through } from "../sequences.js";
import { textForm } from "../text-form.js";
import { rowsOf, type Batches } from "../../records/batch.js";

export interface TextOptions extends ListOptions {
  /** A longer line is an error. The default is 64 MB. */
  maxLineBytes?: number;
}

type TextSplit = FileSplit<InputFile> & { maxLineBytes: number };

export function textSource(
  path: InputPath,
  minPartitions: number,
  options: TextOptions = {},
): Source<string, TextSplit> {
  checkInteger("minPartitions", minPartitions);
  const { maxLineBytes = 64 * 1024 * 1024 } = options;
  const list = fileLister(path, options.recursive ? "read" : "refuse");
  return {
    label: `textFile(${path})`,
    async plan() {
      const files = await unpackedFiles(await list());
      const splits = splitFiles(files, minPartitions, (file) => !file.compression);
      return splits.map((split) => ({ ...split, maxLineBytes }));
    },
    read: readText,
  };
}

export function readText({ file, start, end, maxLineBytes }: TextSplit): Batches<string> {
  const boundary = (at: number) => at && nextLineStart(file, at, maxLineBytes);
  const bytes = file.compression
    ? readContent(file)
    : readChunks(file, boundary(start), boundary(end));
  const blocks = through(bytes, new LineBlocks(file, maxLineBytes));
  return through(blocks, { push: (block) => [splitUtf8Lines(block)] });
}

export function textOutput(
  path: Path,
  options: SaveOptions = {},
): Output<unknown, FolderJob, string> {
  return { label: `saveAsTextFile(${path})`, ...folderOutput(path, options), write: writeText };
}

export function writeText(records: Batches, job: FolderJob, task: WriteTask): Promise<string> {
  const bytes = through(records, { push: (batch) => encodeLines(rowsOf(batch), textForm) });
  return writePart(bytes, job, task);
}

function* encodeLines<T>(records: T[], form: (record: T) => string): Generator<Buffer> {
  let text = "";
  for (const record of records) {
    text += `${form(record)}\n`;
    if (text.length < 1 << 20) continue;
    yield Buffer.from(text);
    text = "";
  }
  if (text) yield Buffer.from(text);
}
