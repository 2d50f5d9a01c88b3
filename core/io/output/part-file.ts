import { closeSync, openSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { WriteTask } from "../contracts.js";
import { throughStream, type Sequence } from "../sequences.js";
import type { FolderJob } from "./folder.js";
import { writing } from "./write-errors.js";

/** Writes one attempt at a partition, and gives the name under which the commit will find it. */
export async function writePart(
  bytes: Sequence<Buffer>,
  { target, staging, gzip }: FolderJob,
  { partition, attempt }: WriteTask,
): Promise<string> {
  const name = `attempt-${partition}-${attempt}`;
  const descriptor = writing(target, () => openSync(join(staging, name), "w"));
  try {
    for await (const chunk of gzip ? compress(bytes) : bytes) {
      writing(target, () => writeFileSync(descriptor, chunk));
    }
  } finally {
    writing(target, () => closeSync(descriptor));
  }
  return name;
}

async function* compress(bytes: Sequence<Buffer>): AsyncGenerator<Buffer> {
  const { createGzip } = await import("node:zlib");
  yield* throughStream(bytes, createGzip());
}
