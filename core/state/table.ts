import { KeyIndex } from "../keys/key-index.js";
import type { Columns } from "../records/batch.js";
import { slicesOf } from "../records/size.js";

/** The value of a key that has none: it is new, or on its way out. */
export const NO_STATE: unique symbol = Symbol("no state");

const SLICE_SLOTS = 2048;

/**
 * One partition of a keyed state, in an executor's memory. Each key has a value, and a number for
 * the operator's own use. Keys stay in the order in which they came, also after a rebuild.
 */
export class StateTable {
  values: unknown[] = [];
  marks: number[] = [];
  /** What an operator derives from the slots. It is dropped when they are renumbered or reloaded. */
  derived: unknown;
  private index = new KeyIndex();
  private vacant = 0;
  /** The slots that were set since `takeChanges`, and a flag for each slot that says so. */
  private changed: number[] = [];
  private isChanged = new Uint8Array(SLICE_SLOTS);

  /** By slot. Those whose value is `NO_STATE` mean nothing. */
  get keys(): readonly unknown[] {
    return this.index.keys;
  }

  /** The key's slot. A new key must then be `set`, if only to `NO_STATE`. */
  slotOf(key: unknown): number {
    const slot = this.index.add(key);
    if (slot === this.values.length) {
      this.index.keys[slot] = detached(key);
      this.values.push(NO_STATE);
      this.marks.push(0);
    }
    return slot;
  }

  set(slot: number, value: unknown): void {
    this.values[slot] = detached(value);
    if (slot >= this.isChanged.length) {
      const larger = new Uint8Array(2 * slot);
      larger.set(this.isChanged);
      this.isChanged = larger;
    }
    if (this.isChanged[slot] === 1) return;
    this.isChanged[slot] = 1;
    this.changed.push(slot);
  }

  /** Ends an update. Gives what `apply` needs to repeat it: keys with values and marks, or alone. */
  *takeChanges(): Generator<Columns> {
    const { changed, values, keys } = this;
    this.changed = [];
    for (const slot of changed) this.isChanged[slot] = 0;
    for (let from = 0; from < changed.length; from += SLICE_SLOTS) {
      yield* this.rowsAt(changed.slice(from, from + SLICE_SLOTS));
    }
    const removed = changed.filter((slot) => values[slot] === NO_STATE).map((slot) => keys[slot]);
    yield* slicesOf([removed]);
    this.apply([removed]);
  }

  apply([keys, values, marks]: Columns): void {
    if (!values) return this.remove(keys);
    this.derived = undefined;
    for (let i = 0; i < keys.length; i++) {
      const slot = this.slotOf(keys[i]);
      this.values[slot] = detached(values[i]);
      this.marks[slot] = marks[i] as number;
    }
  }

  /** Keys, values and marks. Objects among them are the table's own. */
  *rows(): Generator<Columns> {
    for (let from = 0; from < this.values.length; from += SLICE_SLOTS) {
      const length = Math.min(SLICE_SLOTS, this.values.length - from);
      const columns = [this.index.keys, this.values, this.marks].map((column) =>
        column.slice(from, from + length),
      );
      const [, values] = columns;
      yield* slicesOf(
        this.vacant > 0 && values.includes(NO_STATE)
          ? columns.map((column) => column.filter((_, i) => values[i] !== NO_STATE))
          : columns,
      );
    }
  }

  private rowsAt(slots: number[]): Iterable<Columns> {
    const columns: Columns = [[], [], []];
    for (const slot of slots) {
      if (this.values[slot] === NO_STATE) continue;
      columns[0].push(this.index.keys[slot]);
      columns[1].push(this.values[slot]);
      columns[2].push(this.marks[slot]);
    }
    return slicesOf(columns);
  }

  private remove(keys: unknown[]): void {
    for (const key of keys) {
      const slot = this.index.remove(key);
      if (slot < 0) continue;
      this.values[slot] = NO_STATE;
      this.vacant++;
    }
    if (2 * this.vacant <= this.values.length) return;
    const rows = [...this.rows()];
    this.index = new KeyIndex();
    this.values = [];
    this.marks = [];
    this.vacant = 0;
    this.derived = undefined;
    for (const columns of rows) this.apply(columns);
  }
}

/** A slice of a string keeps the whole alive, and state lives long. V8 copies short slices itself. */
function detached(value: unknown): unknown {
  return typeof value === "string" && value.length > 12 ? ` ${value}`.slice(1) : value;
}
