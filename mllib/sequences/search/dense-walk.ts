import type { Database } from "./database.js";
import { itemOf, opening } from "./steps.js";
import { Walk } from "./walk.js";

/** With more items than this, trying each candidate costs more than reading the sequences. */
export const MOST_DENSE_ITEMS = 32;

/**
 * The walk for sequences of single items, from a small alphabet, with no gap limit.
 *
 * It never reads a sequence. A table of each item's last positions tells whether the item follows
 * a match, and a bitmap of all its positions tells where. Only the steps that were frequent after
 * the parent pattern are tried: `scratch` ends with a list of them and its length.
 */
export class DenseWalk extends Walk {
  /** By item and sequence, the position after the item's last occurrence, or 0. */
  private readonly ends: Int32Array[] = [];
  /** By item, one bit for each position of the database. */
  private readonly bitmaps: Int32Array[] = [];
  private readonly hits: Int32Array;

  constructor(database: Database, itemCount: number) {
    super(database, itemCount);
    const { steps, weights } = database;
    for (let item = 0; item < itemCount; item++) {
      this.ends.push(new Int32Array(weights.length));
      this.bitmaps.push(new Int32Array((steps.length >> 5) + 1));
      this.scratch.push(opening(item));
    }
    this.scratch.push(itemCount);
    this.hits = new Int32Array(weights.length);
    indexPositions(database, this.ends, this.bitmaps);
  }

  protected scan(): void {
    const { values: candidates, length } = this.scratch;
    for (let i = length - 1 - candidates[length - 1]; i < length - 1; i++) {
      this.countStep(candidates[i]);
    }
  }

  protected deliver(target: Int32Array): void {
    const { extensions, scratch } = this;
    for (let i = 0; i < extensions.length; i++) {
      const step = extensions.values[i];
      scratch.push(step);
      if (this.cursors[step] >= 0) this.project(step, target);
    }
    scratch.push(extensions.length);
  }

  private countStep(step: number): void {
    const { occurrences, from, to } = this;
    const { weights } = this.database;
    const ends = this.ends[itemOf(step)];
    let count = 0;
    let size = 0;
    for (let at = from; at < to; at += 2) {
      const sequence = occurrences[at];
      // All ones if the item follows the match. A branch here would be a coin toss.
      const follows = (occurrences[at + 1] - ends[sequence]) >> 31;
      count = (count + (weights[sequence] & follows)) | 0;
      size = (size - follows) | 0;
    }
    this.met.push(step);
    this.counts[step] = count;
    this.sizes[step] = size;
  }

  private project(step: number, target: Int32Array): void {
    const { occurrences, hits } = this;
    const ends = this.ends[itemOf(step)];
    const bitmap = this.bitmaps[itemOf(step)];
    const size = this.sizes[step];
    for (let at = this.from, found = 0; found < size; at += 2) {
      hits[found] = at;
      found += (occurrences[at + 1] - ends[occurrences[at]]) >>> 31;
    }
    for (let i = 0, cursor = this.cursors[step]; i < size; i++) {
      const position = occurrences[hits[i] + 1];
      let word = position >> 5;
      let bits = bitmap[word] & (-1 << position);
      while (bits === 0) bits = bitmap[++word];
      target[cursor++] = occurrences[hits[i]];
      target[cursor++] = 32 * (word + 1) - Math.clz32(bits & -bits);
    }
  }
}

function indexPositions(database: Database, ends: Int32Array[], bitmaps: Int32Array[]): void {
  const { steps, starts, weights } = database;
  for (let sequence = 0; sequence < weights.length; sequence++) {
    for (let at = starts[sequence]; at < starts[sequence + 1]; at++) {
      const item = itemOf(steps[at]);
      ends[item][sequence] = at + 1;
      bitmaps[item][at >> 5] |= 1 << at;
    }
  }
}
