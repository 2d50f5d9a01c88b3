import { gunzipSync } from "node:zlib";
import type { AsyncBuffer, SchemaTree } from "hyparquet";
import {
  type ListedFile,
  messageOf,
  PermanentError,
  readRange,
  shipByName,
  show,
} from "../../core/internal.js";
import { checkSum, type PartFile } from "./checksums.js";
import { type ItemType, itemTypeIn } from "./item-types.js";
import type { Layout } from "./layouts.js";
import { damaged } from "./metadata.js";

const CODECS = ["SNAPPY", "GZIP", "UNCOMPRESSED"];

/** Checks a file's footer, and gives the type of its items. */
export async function inspectPart<P>(file: PartFile, layout: Layout<P>): Promise<ItemType> {
  const { parquetMetadataAsync, parquetSchema } = await import("hyparquet");
  const metadata = await decoding(file, () => parquetMetadataAsync(bufferOf(file)));
  const { children } = await decoding(file, async () => parquetSchema(metadata));
  const named = (name: string) => children.find(({ element }) => element.name === name);
  const items = elementOf(named(layout.column), layout.depth)?.element;
  if (!items || named("freq")?.element.type !== "INT64") {
    throw damaged(file.path, `it lacks the columns of a model, ${layout.column} and freq`);
  }
  const codec = metadata.row_groups[0]?.columns[0]?.meta_data?.codec;
  if (codec && !CODECS.includes(codec)) {
    throw new Error(
      `${file.path} is compressed with ${codec}, which Firesteel cannot read. ` +
        `Save it in Spark with spark.sql.parquet.compression.codec set to snappy.`,
    );
  }
  const itemType = itemTypeIn(items);
  if (itemType) return itemType;
  const found = items.converted_type ?? items.logical_type?.type ?? items.type ?? "struct";
  throw new Error(
    `${file.path} has items of type ${found}, and only strings, numbers and booleans can be ` +
      `loaded. Cast the items to strings in Spark.`,
  );
}

function elementOf(list: SchemaTree | undefined, depth: number): SchemaTree | undefined {
  if (depth === 0) return list;
  if (list?.element.converted_type !== "LIST") return undefined;
  return elementOf(list.children[0]?.children[0], depth - 1);
}

/** The patterns of a file, a row group at a time. */
export async function* readPart<P>(
  file: PartFile,
  layout: Layout<P>,
  itemType: ItemType,
): AsyncGenerator<P[]> {
  checkSum(file);
  const { parquetMetadataAsync, parquetReadObjects } = await import("hyparquet");
  const metadata = await decoding(file, () => parquetMetadataAsync(bufferOf(file)));
  // The library's own decoder would drop a byte-order mark from the start of an item.
  const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
  const options = {
    file: bufferOf(file),
    metadata,
    columns: [layout.column, "freq"],
    compressors: { GZIP: (bytes: Uint8Array) => gunzipSync(bytes) },
    parsers: { stringFromBytes: (bytes: Uint8Array) => bytes && decoder.decode(bytes) },
  };
  let rowStart = 0;
  for (const group of metadata.row_groups) {
    const rowEnd = rowStart + Number(group.num_rows);
    const rows = await decoding(file, () => parquetReadObjects({ ...options, rowStart, rowEnd }));
    yield rows.map(({ [layout.column]: cell, freq }) => {
      if (!isList(cell, layout.depth) || typeof freq !== "bigint" || freq < 0) {
        throw damaged(file.path, `${show([cell, freq])} is not a pattern and its count`);
      }
      return layout.patternOf(itemType === "long" ? withNumbers(cell) : cell, Number(freq));
    });
    rowStart = rowEnd;
  }
}

function isList(value: unknown, depth: number): value is unknown[] {
  return Array.isArray(value) && (depth === 1 || value.every(Array.isArray));
}

function withNumbers(list: unknown[]): unknown[] {
  return list.map((value) =>
    Array.isArray(value) ? withNumbers(value) : typeof value === "bigint" ? Number(value) : value,
  );
}

function bufferOf(file: ListedFile): AsyncBuffer {
  return {
    byteLength: file.size,
    slice: (start, end = file.size) => new Uint8Array(readRange(file, start, end - start)).buffer,
  };
}

async function decoding<R>(file: ListedFile, decode: () => Promise<R>): Promise<R> {
  try {
    return await decode();
  } catch (error) {
    if (error instanceof PermanentError || (error as NodeJS.ErrnoException).syscall) throw error;
    throw damaged(file.path, `it cannot be read as Parquet (${messageOf(error)})`, error);
  }
}

shipByName(import.meta.url, { readPart });
