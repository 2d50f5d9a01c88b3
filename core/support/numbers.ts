// V8 has a kind of array for integers, one for doubles and one for anything, each with and without
// holes. Code that meets many kinds slows down, and may even box the doubles. So numbers that come
// out of typed arrays are made the way a user's literal would be: the narrowest kind, and no holes.

export type Numbers = Uint8Array | Int32Array | Float64Array;

/** Values, as an ordinary array or a typed one. */
export type Values = readonly unknown[] | Numbers;

const LONGEST_KEPT = 1 << 17;
/** Each is filled by one function alone, and so stays of its kind. Its slices are of that kind. */
let integers = [0];
let doubles = [0.5];

export function toArray(values: Values): unknown[] {
  return Array.isArray(values) ? values : borrow(values as Numbers).slice(0, values.length);
}

/** Cuts values into consecutive arrays of the given lengths. */
export function toLists(values: Values, lengths: ArrayLike<number>): unknown[][] {
  const all: unknown[] = Array.isArray(values) ? values : borrow(values as Numbers);
  const lists = new Array<unknown[]>(lengths.length);
  for (let i = 0, at = 0; i < lengths.length; i++) lists[i] = all.slice(at, (at += lengths[i]));
  return lists;
}

/** The same numbers, in an array of the narrowest kind. */
export function narrowest(numbers: number[]): number[] {
  return (numbers.every(isInt32) ? borrowIntegers(numbers) : borrowDoubles(numbers)).slice(
    0,
    numbers.length,
  );
}

/**
 * Reads an element of a user's array, and leaves the array as it is. Where `array[index]` has met
 * several kinds, V8 converts each array to the widest, and all its slices then inherit that.
 */
export function peekAt(array: readonly unknown[], index: number): unknown {
  return Reflect.get(array, index);
}

export function isAllNumbers(array: readonly unknown[]): array is number[] {
  for (let i = 0; i < array.length; i++) if (typeof array[i] !== "number") return false;
  return array.length > 0;
}

/** An array that starts with these numbers, until the next call. */
function borrow(numbers: Numbers): number[] {
  return numbers instanceof Float64Array ? borrowDoubles(numbers) : borrowIntegers(numbers);
}

function borrowIntegers(numbers: ArrayLike<number>): number[] {
  const array = integers;
  while (array.length < numbers.length) array.push(0);
  for (let i = 0; i < numbers.length; i++) array[i] = numbers[i] | 0;
  if (array.length > LONGEST_KEPT) integers = [0];
  return array;
}

function borrowDoubles(numbers: ArrayLike<number>): number[] {
  const array = doubles;
  while (array.length < numbers.length) array.push(0.5);
  for (let i = 0; i < numbers.length; i++) array[i] = numbers[i];
  if (array.length > LONGEST_KEPT) doubles = [0.5];
  return array;
}

/** Whether an `Int32Array` would give this very number back. */
export function isInt32(value: number): boolean {
  return (value | 0) === value && (value !== 0 || 1 / value > 0);
}
