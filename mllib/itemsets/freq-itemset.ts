import { compareKeys, shipByName, show } from "../../core/internal.js";

/** A set of items, and the number of transactions that hold them all. */
export class FreqItemset<T> {
  /** In ascending order. */
  declare readonly items: T[];
  declare readonly freq: number;

  /** The items may come in any order. */
  constructor(items: Iterable<T>, freq: number);
  /** @internal Adopts an array that is in order already. */
  constructor(items: T[], freq: number, ascending: true);
  constructor(items: Iterable<T>, freq: number, ascending = false) {
    this.items = ascending ? (items as T[]) : inAscendingOrder([...items]);
    this.freq = freq;
  }

  /** As in Spark: `{a,b}: 3`. */
  toString(): string {
    return `${itemsText(this.items)}: ${this.freq}`;
  }
}

/** The positions of the items, in the items' ascending order. (`sort` itself puts `undefined` last.) */
export function ascendingPositions(items: readonly unknown[]): number[] {
  return items.map((_, position) => position).sort((a, b) => compareKeys(items[a], items[b]));
}

function inAscendingOrder<T>(items: readonly T[]): T[] {
  return ascendingPositions(items).map((position) => items[position]);
}

export function itemsText(items: readonly unknown[]): string {
  const texts = items.map((item) => (typeof item === "object" ? show(item) : String(item)));
  return `{${texts.join(",")}}`;
}

shipByName(import.meta.url, { FreqItemset });
