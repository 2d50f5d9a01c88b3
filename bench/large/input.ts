import { createWriteStream } from "node:fs";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { createGzip } from "node:zlib";
import { cachedFolder } from "../../test/support/cache.js";

const LINE_BYTES = 50;
const LINES_IN_CHUNK = 20_000;

/** A file of lines that start with the numbers below `count`, shuffled, in 15 digits. */
export async function numberedLines(count: number, name: "lines.txt" | "lines.txt.gz") {
  const write = (folder: string) => {
    const file = createWriteStream(join(folder, name));
    if (!name.endsWith(".gz")) return pipeline(chunks(count), file);
    return pipeline(chunks(count), createGzip({ level: 1 }), file);
  };
  return join(await cachedFolder("lines", [name, `${count}`], write), name);
}

function* chunks(count: number): Generator<string> {
  const rest = " ".padEnd(LINE_BYTES - 16, "the rest of the record ") + "\n";
  // A prime stride visits every number once.
  const stride = 15_485_863;
  for (let start = 0; start < count; start += LINES_IN_CHUNK) {
    let text = "";
    for (let i = start; i < Math.min(count, start + LINES_IN_CHUNK); i++) {
      text += `${(i * stride) % count}`.padStart(15, "0") + rest;
    }
    yield text;
  }
}
