import { shipByName, show } from "../../core/internal.js";

/** A sequential pattern, and the number of sequences that contain it. */
export class FreqSequence<T> {
  constructor(
    /** The pattern's itemsets in order, each with its items ascending. */
    readonly sequence: T[][],
    readonly freq: number,
  ) {}

  /** As in `<{a,b},{c}>: 3`. */
  toString(): string {
    const name = (item: T) => (typeof item === "string" ? item : show(item));
    const itemsets = this.sequence.map((items) => `{${items.map(name).join(",")}}`);
    return `<${itemsets.join(",")}>: ${this.freq}`;
  }
}

shipByName(import.meta.url, { FreqSequence });
