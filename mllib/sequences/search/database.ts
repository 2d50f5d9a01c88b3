import { IntList } from "./int-list.js";

/** Distinct sequences, end to end. Number `s` is `steps[starts[s]]` up to `steps[starts[s + 1]]`. */
export interface Database {
  steps: Int32Array;
  starts: Int32Array;
  /** How many of the input's sequences each one stands for. */
  weights: Int32Array;
}

export function lengthOf({ starts }: Database, sequence: number): number {
  return starts[sequence + 1] - starts[sequence];
}

/** Builds a database, merging equal sequences. Push a sequence to `steps`, then call `end`. */
export class DatabaseBuilder {
  readonly steps = new IntList();
  private readonly starts = new IntList();
  private readonly weights = new IntList();
  private readonly hashes = new IntList();
  /** An open-addressed table of sequence numbers, plus one so that zero means free. */
  private table = new Int32Array(64);

  constructor() {
    this.starts.push(0);
  }

  end(weight: number): void {
    const { steps, weights, table } = this;
    const start = this.starts.values[weights.length];
    if (start === steps.length) return;
    const hash = hashSteps(steps.values, start, steps.length);
    let slot = hash & (table.length - 1);
    for (; table[slot] !== 0; slot = (slot + 1) & (table.length - 1)) {
      const known = table[slot] - 1;
      if (this.hashes.values[known] === hash && this.repeats(known, start)) {
        weights.values[known] += weight;
        steps.length = start;
        return;
      }
    }
    this.starts.push(steps.length);
    this.hashes.push(hash);
    weights.push(weight);
    table[slot] = weights.length;
    if (2 * weights.length > table.length) this.growTable();
  }

  /** Adds one sequence of another database. */
  add({ steps, starts, weights }: Database, sequence: number): void {
    const from = starts[sequence];
    const to = starts[sequence + 1];
    const target = this.steps.reserve(to - from);
    let length = this.steps.length;
    for (let at = from; at < to; at++) target[length++] = steps[at];
    this.steps.length = length;
    this.end(weights[sequence]);
  }

  build(): Database {
    return { steps: this.steps.copy(), starts: this.starts.copy(), weights: this.weights.copy() };
  }

  private repeats(known: number, start: number): boolean {
    const { values, length } = this.steps;
    let at = this.starts.values[known];
    if (this.starts.values[known + 1] - at !== length - start) return false;
    for (let i = start; i < length; i++) if (values[i] !== values[at++]) return false;
    return true;
  }

  private growTable(): void {
    const table = new Int32Array(4 * this.table.length);
    for (let sequence = 0; sequence < this.hashes.length; sequence++) {
      let slot = this.hashes.values[sequence] & (table.length - 1);
      while (table[slot] !== 0) slot = (slot + 1) & (table.length - 1);
      table[slot] = sequence + 1;
    }
    this.table = table;
  }
}

function hashSteps(steps: Int32Array, from: number, to: number): number {
  let hash = to - from;
  for (let at = from; at < to; at++) {
    hash = Math.imul(hash ^ steps[at], 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  return hash;
}

export function mergeDatabases(databases: Iterable<Database>): Database {
  const merged = new DatabaseBuilder();
  for (const database of databases) {
    for (let s = 0; s < database.weights.length; s++) merged.add(database, s);
  }
  return merged.build();
}
