import { writevSync } from "node:fs";

/** A write to a pipe or a filling disk may fall short without an error. The next goes on, or says why not. */
export function writeFully(descriptor: number, chunks: readonly Uint8Array[]): void {
  const total = chunks.reduce((sum, chunk) => sum + chunk.length, 0);
  for (let written = writevSync(descriptor, chunks); written < total;) {
    written += writevSync(descriptor, [Buffer.concat(chunks).subarray(written)]);
  }
}
