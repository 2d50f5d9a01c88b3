import { extname } from "node:path";
import { PermanentError } from "../../support/errors.js";
import { throughStream, type Sequence } from "../sequences.js";
import { CHUNK_BYTES, readChunks, readRange, startsWith } from "./bytes.js";
import type { ListedFile } from "./listing.js";

export interface InputFile extends ListedFile {
  /** What messages call it. */
  name: string;
  compression?: "gzip";
}

export async function unpackedFiles(files: ListedFile[]): Promise<InputFile[]> {
  return files.map((file) => {
    const isGzip = extname(file.path) === ".gz" || startsWith(readRange(file, 0, 2), [0x1f, 0x8b]);
    return { ...file, name: file.path, compression: isGzip ? "gzip" : undefined };
  });
}

/** A file's bytes, after decompression. */
export function readContent(file: InputFile): Sequence<Buffer> {
  return file.compression ? decompress(file) : readChunks(file);
}

async function* decompress(file: InputFile): AsyncGenerator<Buffer> {
  const { createGunzip } = await import("node:zlib");
  try {
    yield* throughStream(readChunks(file), createGunzip({ chunkSize: CHUNK_BYTES }));
  } catch (error) {
    if (error instanceof PermanentError || "syscall" in (error as Error)) throw error;
    throw new PermanentError(
      `${file.name} is damaged, cut short, or not ${file.compression} data ` +
        `(${(error as Error).message}). Fetch or write it again.`,
      { cause: error },
    );
  }
}
