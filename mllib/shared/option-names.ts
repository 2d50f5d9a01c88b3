import { show } from "../../core/internal.js";

/** A misspelt option would otherwise be ignored, and its default used. */
export function checkOptionNames(options: object, known: readonly string[]): void {
  if (typeof options !== "object" || options === null) {
    throw new TypeError(`Options come in an object, such as { ${known[0]}: ${show(options)} }.`);
  }
  const unknown = Object.keys(options).find((name) => !known.includes(name));
  if (unknown === undefined) return;
  throw new TypeError(`There is no option ${show(unknown)}. The options are ${known.join(", ")}.`);
}
