/** Stands before a number that JSON cannot hold, while it passes through JSON as a string. */
const MARK = `number${Math.random().toString(36).slice(2)}:`;
const MARKED = new RegExp(`"${MARK}(-?\\d+)"`, "g");

const NEEDS_CARE = /(?:^|[\s:,[-])(?:\d{16}|NaN|Infinity)/;
const NOT_FINITE = /^(NaN|-?Infinity)$/;
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"?|-?\d[\d.eE+-]*|NaN|-?Infinity/g;

/**
 * Like `JSON.parse`, but leaves integers beyond the exact range of numbers to `bigInteger`, and
 * accepts the `NaN` and `Infinity` that Python writes and Spark reads.
 */
export function fromJson(json: string, bigInteger: (digits: string) => unknown): unknown {
  if (!NEEDS_CARE.test(json)) return JSON.parse(json);
  const replacing = (stand: (token: string) => string) =>
    json.replace(STRING_OR_NUMBER, (token) =>
      NOT_FINITE.test(token) || isUnsafeInteger(token) ? stand(token) : token,
    );
  const marked = replacing((token) => `"${MARK}${token}"`);
  if (marked === json) return JSON.parse(json);
  // A string is allowed where a number is not, so check the syntax with something that is neither.
  JSON.parse(replacing(() => "null"));
  return JSON.parse(marked, (_, value) => {
    if (typeof value !== "string" || !value.startsWith(MARK)) return value;
    const token = value.slice(MARK.length);
    return NOT_FINITE.test(token) ? Number(token) : bigInteger(token);
  });
}

function isUnsafeInteger(token: string): boolean {
  return /^-?[1-9]\d*$/.test(token) && !Number.isSafeInteger(Number(token));
}

/** Like `JSON.stringify`, but keeps the contents of what that would empty, null or refuse. */
export function toJson(record: unknown): string {
  const json = JSON.stringify(record, replace) ?? "null";
  return json.includes(MARK) ? json.replace(MARKED, "$1") : json;
}

function replace(_key: string, value: unknown): unknown {
  if (typeof value === "bigint") return `${MARK}${value}`;
  if (typeof value === "number") return Number.isFinite(value) ? value : String(value);
  if (typeof value !== "object" || value === null || Array.isArray(value)) return value;
  if (value instanceof Map && [...value.keys()].every((key) => typeof key === "string")) {
    return Object.fromEntries(value);
  }
  if (value instanceof Map || value instanceof Set || ArrayBuffer.isView(value)) {
    return Array.from(value as Iterable<unknown>);
  }
  const isText =
    value instanceof RegExp || value instanceof Error || value instanceof URLSearchParams;
  return isText ? String(value) : value;
}
