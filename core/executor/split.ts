// Most jobs on text start by splitting each line. The built-in `split` calls into C++, which is slow
// for a short text, so an executor splits in JavaScript. The results are the same.

const LONGEST_TEXT = 4096;
const ASCII = 128;

const builtIn = String.prototype.split;
const ends = new Int32Array(LONGEST_TEXT + 1);
/** Kept as V8's own `split` keeps them: `Number` is quicker on a text that it has met before. */
const twoCharacterTexts = Array.from<string | undefined>({ length: ASCII * ASCII });

/** Does nothing where the built-in objects are frozen. */
export function installQuickSplit(): void {
  Reflect.defineProperty(String.prototype, "split", { value: methods.split });
}

const methods = {
  split(this: unknown, separator: unknown, limit: unknown): string[] {
    const isPlain = typeof separator === "string" && separator !== "" && limit === undefined;
    return isPlain && typeof this === "string" && this.length <= LONGEST_TEXT
      ? splitAt(separator, this)
      : Reflect.apply(builtIn, this, [separator, limit]);
  },
};

function splitAt(separator: string, text: string): string[] {
  let count = 0;
  for (let end = text.indexOf(separator); end >= 0;) {
    ends[count++] = end;
    end = text.indexOf(separator, end + separator.length);
  }
  ends[count++] = text.length;
  const parts = new Array<string>(count);
  for (let part = 0, start = 0; part < count; start = ends[part++] + separator.length) {
    parts[part] = cut(text, start, ends[part]);
  }
  return parts;
}

function cut(text: string, start: number, end: number): string {
  if (end - start !== 2) return text.substring(start, end);
  const first = text.charCodeAt(start);
  const second = text.charCodeAt(start + 1);
  if ((first | second) >= ASCII) return text.substring(start, end);
  return (twoCharacterTexts[first * ASCII + second] ??= text.substring(start, end));
}
