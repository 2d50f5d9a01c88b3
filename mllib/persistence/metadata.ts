import { readFileSync } from "node:fs";
import { join } from "node:path";
import { crc32 } from "node:zlib";
import { fileLister, PermanentError, show } from "../../core/internal.js";
import type { ItemType } from "./item-types.js";

const SPARK_VERSION = "1.0";
const FORMAT = 1;

/** What we keep beyond Spark's fields, under a key of the metadata that Spark passes over. */
export interface Extras {
  itemType: ItemType;
  origin: object;
  /** Items are text here, since JSON has no bigint or NaN. */
  itemSupport: [item: string, support: number][];
  /** The files under `data`, in order. */
  parts: { name: string; crc32: number }[];
}

interface Metadata {
  class?: unknown;
  version?: unknown;
  firesteel?: { format?: unknown; crc32?: unknown; model?: Extras };
}

export function metadataLine(sparkClass: string, model: Extras): string {
  const firesteel = { format: FORMAT, crc32: checksumOf(model), model };
  return `${JSON.stringify({ class: sparkClass, version: SPARK_VERSION, firesteel })}\n`;
}

/** Checks that the folder holds a model of this class. One that Spark saved has no extras. */
export async function readMetadata(
  folder: string,
  sparkClass: string,
): Promise<Extras | undefined> {
  const files = await fileLister(join(folder, "metadata"), {})();
  const file = files.find(({ size }) => size > 0);
  if (!file) throw damaged(folder, "its metadata is empty");
  const { class: found, version, firesteel } = parse(readFileSync(file.path, "utf8"));
  if (typeof found !== "string") throw damaged(file.path, "it is not JSON that names a class");
  if (found !== sparkClass) {
    throw new Error(`${folder} holds a model of class ${show(found)}, not ${show(sparkClass)}.`);
  }
  if (version !== SPARK_VERSION) {
    throw new Error(
      `${folder} has version ${show(version)} of Spark's format, and only ${SPARK_VERSION} is known.`,
    );
  }
  if (firesteel === undefined) return undefined;
  if (Number(firesteel?.format) > FORMAT) {
    throw new Error(
      `${folder} was saved in format ${show(firesteel.format)}, and this Firesteel reads up to ` +
        `format ${FORMAT}. Upgrade Firesteel to load it.`,
    );
  }
  if (firesteel?.model && firesteel.crc32 === checksumOf(firesteel.model)) return firesteel.model;
  throw damaged(file.path, "its checksum does not match");
}

export function damaged(path: string, how: string, cause?: unknown): Error {
  return new PermanentError(
    `${path} is damaged: ${how}. Restore the model from a copy, or mine and save it again.`,
    cause === undefined ? {} : { cause },
  );
}

function parse(text: string): Metadata {
  try {
    return JSON.parse(text.trim()) ?? {};
  } catch {
    return {};
  }
}

function checksumOf(extras: Extras): number {
  return crc32(JSON.stringify(extras));
}
