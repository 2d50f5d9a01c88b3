import { type ClassBinding, packValue, unpackValue } from "../serialization/values.js";
import { type ByteReader, type ByteWriter, DamagedDataError } from "./bytes.js";

// How a column is laid out. Stored files hold these numbers: add to them, and never change one.
const PACKED = 0;
const BYTES = 1;
const INTEGERS = 2;
const DOUBLES = 3;
const LATIN1 = 4;
const UTF16 = 5;
const PAIRS = 6;
const LISTS = 7;

/** Arrays nested deeper than this, and so any cycle, are left to the general encoding. */
const DEEPEST = 5;
const LONGEST_TEXT = 1 << 27;
const MOST_LIST_ITEMS = 1 << 25;

/** Writes values of one shape in bulk, and any others through the general encoding. */
export function writeColumn(out: ByteWriter, values: readonly unknown[], depth = 0): void {
  const first = values[0];
  if (typeof first === "number" && writeNumbers(out, values)) return;
  if (typeof first === "string" && writeStrings(out, values)) return;
  if (Array.isArray(first) && depth < DEEPEST && writeArrays(out, values, depth)) return;
  const packed = packValue(values);
  out.header(PACKED, packed.length);
  out.numbers(Uint8Array, packed.length).set(packed);
}

function writeNumbers(out: ByteWriter, values: readonly unknown[]): boolean {
  let bits = 0;
  let whole = true;
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (typeof value !== "number") return false;
    if ((value | 0) !== value || (value === 0 && 1 / value < 0)) whole = false;
    bits |= value;
  }
  const numbers = values as number[];
  const tag = !whole ? DOUBLES : (bits & ~0xff) === 0 ? BYTES : INTEGERS;
  out.header(tag, numbers.length);
  const type = tag === DOUBLES ? Float64Array : tag === BYTES ? Uint8Array : Int32Array;
  const target = out.numbers<Float64Array | Uint8Array | Int32Array>(type, numbers.length);
  // Not `set`, which crawls over an array that has ever held anything but numbers.
  for (let i = 0; i < numbers.length; i++) target[i] = numbers[i];
  return true;
}

function writeStrings(out: ByteWriter, values: readonly unknown[]): boolean {
  const lengths = new Array<number>(values.length);
  let total = 0;
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (typeof value !== "string") return false;
    total += lengths[i] = value.length;
  }
  if (total > LONGEST_TEXT) return false;
  const text = values.join("");
  // UTF-16 rather than UTF-8: it keeps lone surrogates, and lengths stay in the same unit.
  const wide = /[\u0100-\uffff]/.test(text);
  const size = wide ? total * 2 : total;
  out.header(wide ? UTF16 : LATIN1, size);
  const at = out.reserve(size);
  out.bytes.write(text, at, size, wide ? "utf16le" : "latin1");
  return writeNumbers(out, lengths);
}

function writeArrays(out: ByteWriter, values: readonly unknown[], depth: number): boolean {
  const lengths = new Array<number>(values.length);
  let total = 0;
  let allPairs = true;
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    // `index` marks a regular expression's match, which has more to it than its elements.
    if (!Array.isArray(value) || value.constructor !== Array || "index" in value) return false;
    total += lengths[i] = value.length;
    if (value.length !== 2) allPairs = false;
  }
  if (total > MOST_LIST_ITEMS) return false;
  const arrays = values as unknown[][];
  if (allPairs) {
    out.header(PAIRS, 0);
    for (const side of [0, 1]) {
      const column = arrays.map((pair) => pair[side]);
      writeColumn(out, column, depth + 1);
    }
    return true;
  }
  const items = new Array<unknown>(total);
  let at = 0;
  for (const array of arrays) for (let i = 0; i < array.length; i++) items[at++] = array[i];
  out.header(LISTS, 0);
  writeNumbers(out, lengths);
  writeColumn(out, items, depth + 1);
  return true;
}

export function readColumn(input: ByteReader, binding?: ClassBinding, depth = 0): unknown[] {
  const [tag, size] = input.header();
  if (depth > DEEPEST + 1) throw damaged();
  const nested = () => readColumn(input, binding, depth + 1);
  switch (tag) {
    case BYTES:
      return fromIntegers(input.numbers(Uint8Array, size));
    case INTEGERS:
      return fromIntegers(input.numbers(Int32Array, size));
    case DOUBLES:
      return fromDoubles(input.numbers(Float64Array, size));
    case LATIN1:
      return cutText(input.take(size).toString("latin1"), nested() as number[]);
    case UTF16:
      return cutText(input.take(size).toString("utf16le"), nested() as number[]);
    case PAIRS:
      return zipColumns(nested(), nested());
    case LISTS:
      return cutLists(nested() as number[], nested());
    case PACKED: {
      const values = unpackValue(input.take(size), binding);
      if (Array.isArray(values)) return values;
    }
  }
  throw damaged();
}

// Two functions with one body: V8 remembers for each what kind of array it makes, and integers
// that came out of an array of doubles would be slow keys.
function fromIntegers(numbers: Uint8Array | Int32Array): number[] {
  const values = new Array<number>(numbers.length);
  for (let i = 0; i < values.length; i++) values[i] = numbers[i];
  return values;
}

function fromDoubles(numbers: Float64Array): number[] {
  const values = new Array<number>(numbers.length);
  for (let i = 0; i < values.length; i++) values[i] = numbers[i];
  return values;
}

function cutText(text: string, lengths: number[]): string[] {
  const values = new Array<string>(lengths.length);
  let at = 0;
  for (let i = 0; i < lengths.length; i++) values[i] = text.substring(at, (at += lengths[i] >>> 0));
  if (at !== text.length) throw damaged();
  return values;
}

function cutLists(lengths: number[], items: unknown[]): unknown[][] {
  const values = new Array<unknown[]>(lengths.length);
  let at = 0;
  for (let i = 0; i < lengths.length; i++) values[i] = items.slice(at, (at += lengths[i] >>> 0));
  if (at !== items.length) throw damaged();
  return values;
}

function zipColumns(firsts: unknown[], seconds: unknown[]): unknown[] {
  if (firsts.length !== seconds.length) throw damaged();
  return firsts.map((first, i) => [first, seconds[i]]);
}

function damaged(): DamagedDataError {
  return new DamagedDataError("A column of records does not have the shape that it claims.");
}
