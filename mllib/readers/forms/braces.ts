import { shipByName } from "../../../core/internal.js";
import { MalformedRow } from "../faults.js";
import { most, type Parsed } from "../input.js";
import { filled } from "../items.js";
import type { Table } from "../table.js";

/** `"1","{milk,bread}"`, as R's arules writes transactions. */
export function readBraces(table: Table): Parsed {
  const { input } = table;
  const named = table.find("itemColumn");
  const columns = named.length > 0 ? named : braceColumns(table);
  if (columns.length !== 1) {
    throw input.error(`has ${columns.length} columns of {a,b} lists. Choose one with itemColumn.`);
  }
  return {
    flat: input.parse(table.select(columns), parseBraces),
    summary: `one basket a row, from the {a,b} lists in ${table.label(columns)}`,
  };
}

export function braceColumns(table: Table): number[] {
  // The first row may be a header.
  const body = (cells: string[]) => (table.hasHeader || cells.length < 2 ? cells : cells.slice(1));
  return table.positions.filter((at) => most(body(table.cells(at)), isBraced));
}

function isBraced(cell: string): boolean {
  return cell.startsWith("{") && cell.endsWith("}");
}

function parseBraces([cell]: string[]): string[] {
  if (isBraced(cell)) return filled(cell.slice(1, -1).split(","));
  throw new MalformedRow("is not a list in braces, such as {milk,bread}.");
}

shipByName(import.meta.url, { parseBraces });
