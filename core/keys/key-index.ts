import { shipByName } from "../closures/by-name.js";
import { keysEqual } from "./compare.js";
import { hashKey, hashString, mix } from "./hash.js";

const FIRST_CAPACITY = 64;

/**
 * Numbers keys 0, 1, 2, … in the order first seen, comparing them by value. Callers keep what
 * belongs to a key in arrays of their own. Unlike a `Map`, it has no limit on its size.
 */
export class KeyIndex<K = unknown> {
  keys: K[] = [];
  /** Open addressing, two cells an entry: the hash, and the slot plus one (0 when empty). */
  private cells = new Int32Array(2 * FIRST_CAPACITY);
  /** Integers never share a hash, so while there is nothing else the keys need not be read. */
  private onlyIntegers = true;

  get size(): number {
    return this.keys.length;
  }

  /** The key's slot. A new key gets the next one. */
  add(key: K): number {
    let hash: number;
    if (typeof key === "number" && (key | 0) === key) hash = mix(key | 0);
    else {
      this.onlyIntegers = false;
      hash = typeof key === "string" ? hashString(key) : hashKey(key);
    }
    const cell = this.probe(key, hash, this.onlyIntegers);
    const entry = this.cells[cell + 1];
    return entry !== 0 ? entry - 1 : this.insert(key, hash, cell);
  }

  /** The key's slot, or -1. */
  find(key: K): number {
    return this.cells[this.probe(key, hashKey(key), false) + 1] - 1;
  }

  /** Forgets a key, and gives the slot that it had, or -1. That slot is not used again. */
  remove(key: K): number {
    const { cells } = this;
    const mask = cells.length - 2;
    let hole = this.probe(key, hashKey(key), false);
    const slot = cells[hole + 1] - 1;
    if (slot < 0) return slot;
    // Later entries of the same run move up, unless that would put them before their own cell.
    for (let cell = (hole + 2) & mask; cells[cell + 1] !== 0; cell = (cell + 2) & mask) {
      if (((cell - (cells[cell] << 1)) & mask) < ((cell - hole) & mask)) continue;
      cells.copyWithin(hole, cell, cell + 2);
      hole = cell;
    }
    cells[hole + 1] = 0;
    return slot;
  }

  clear(): void {
    this.keys = [];
    this.cells = new Int32Array(2 * FIRST_CAPACITY);
    this.onlyIntegers = true;
  }

  /** The cell that holds the key, or the empty one where it belongs. */
  private probe(key: K, hash: number, hashDecides: boolean): number {
    const { cells } = this;
    const mask = cells.length - 2;
    for (let cell = (hash << 1) & mask; ; cell = (cell + 2) & mask) {
      const entry = cells[cell + 1];
      if (entry === 0) return cell;
      if (cells[cell] !== hash) continue;
      if (hashDecides) return cell;
      const known = this.keys[entry - 1];
      if (typeof key === "string" ? known === key : keysEqual(known, key)) return cell;
    }
  }

  private insert(key: K, hash: number, cell: number): number {
    const size = this.keys.push(key);
    this.cells[cell] = hash;
    this.cells[cell + 1] = size;
    if (size * 4 > this.cells.length) this.grow();
    return size - 1;
  }

  private grow(): void {
    const old = this.cells;
    const cells = new Int32Array(old.length * 2);
    const mask = cells.length - 2;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let cell = (old[from] << 1) & mask;
      while (cells[cell + 1] !== 0) cell = (cell + 2) & mask;
      cells[cell] = old[from];
      cells[cell + 1] = old[from + 1];
    }
    this.cells = cells;
  }
}

shipByName(import.meta.url, { KeyIndex });
