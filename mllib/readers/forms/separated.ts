import type { Parsed } from "../input.js";
import { filled } from "../items.js";
import { holdsText, type Table } from "../table.js";

/** `milk,bread,butter`: a record a row, and an item a cell. */
export function readSeparated(table: Table): Parsed {
  const { input, hasHeader, sample } = table;
  const ids = table.positions.length > 0 ? table.find("idColumn") : [];
  // Rows may be shorter or longer than a header here, so it is skipped and not applied.
  const rows = input
    .rows(hasHeader ? { sep: sample.sep, skipLines: sample.linesBeforeData } : {})
    .filter(holdsText);
  const flat =
    ids.length === 0
      ? input.parse(rows, filled)
      : input.parse(rows, (row) => filled(row.filter((_, position) => !ids.includes(position))));
  const summary =
    `one ${input.recordName} a line, split at ${JSON.stringify(sample.sep)}, ` +
    `with ${hasHeader ? "a" : "no"} header` +
    (ids.length > 0 ? ` and without ${table.label(ids)}` : "");
  return { flat, summary };
}
