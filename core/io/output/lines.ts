import { rowsOf, type Batches } from "../../records/batch.js";
import { through, type Sequence } from "../sequences.js";

const CHUNK_CHARACTERS = 1 << 18;

/** A line of UTF-8 for each record. */
export function encodeLines<T>(records: Batches<T>, form: (record: T) => string): Sequence<Buffer> {
  let text = "";
  return through(records, {
    *push(batch) {
      for (const record of rowsOf(batch)) {
        text += `${form(record)}\n`;
        if (text.length < CHUNK_CHARACTERS) continue;
        yield Buffer.from(text);
        text = "";
      }
    },
    end: () => [Buffer.from(text)],
  });
}
