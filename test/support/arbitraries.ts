import fc from "fast-check";

const atom = fc.oneof(
  fc.integer({ min: -3, max: 3 }),
  fc.constantFrom(NaN, 0.5, 2 ** 40, Infinity, "1", "", "é", "😀", "\ud800", "__proto__"),
  fc.constantFrom(null, undefined, true, false, 1n, 2n ** 70n),
);

/** Keys of every kind, from so few values that equal ones often meet. */
export const anyKey = fc.oneof(
  { arbitrary: atom, weight: 5 },
  fc.array(atom, { maxLength: 2 }),
  fc.tuple(fc.nat(1), fc.nat(1), fc.boolean()).map(([a, b, flip]) => (flip ? { a, b } : { b, a })),
  fc.nat(2).map((time) => new Date(time)),
  fc.array(fc.nat(2), { maxLength: 2 }).map((items) => new Set(items)),
  fc
    .array(fc.nat(1), { maxLength: 2 })
    .map((items) => new Map(items.map((item) => [item, [item]]))),
  fc.array(fc.nat(1), { maxLength: 2 }).map((items) => Int32Array.from(items)),
);

/** Equal for keys that are equal by value: the tests' own idea of that, apart from the engine's. */
export function textOf(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(textOf).join()}]`;
  if (value instanceof Date) return `date ${value.getTime()}`;
  if (value instanceof Int32Array) return `ints ${value.join()}`;
  if (value instanceof Set || value instanceof Map) {
    return `${value.constructor.name}(${[...value].map(textOf).sort().join()})`;
  }
  if (typeof value === "object" && value)
    return `{${Object.entries(value).map(textOf).sort().join()}}`;
  return `${typeof value} ${String(value)}`;
}
