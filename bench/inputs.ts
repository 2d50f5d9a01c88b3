import { readFileSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { cachedFolder } from "../test/support/cache.js";
import { dataFile } from "../test/support/data.js";

/** A plain UTF-8 file that holds a gzipped text `copies` times over. */
export async function repeatedText(name: string, copies: number): Promise<string> {
  // Decoding mends stray bytes here, so that the contenders need not agree on how to read them.
  const text = gunzipSync(readFileSync(dataFile(name))).toString("utf8");
  const fileIn = (folder: string) => join(folder, "text.txt");
  const write = (folder: string) => writeFile(fileIn(folder), Array(copies).fill(text));
  return fileIn(await cachedFolder("text", [text, `${copies}`], write));
}
