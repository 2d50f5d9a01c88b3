import { lowestBit } from "../../shared/ints.js";
import type { Database } from "./database.js";
import { IntList } from "./int-list.js";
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
  private readonly weights: Int32Array;
  /** From the last scan: for each frequent step in turn, the occurrences that it follows. */
  private readonly hits = new IntList();

  constructor(database: Database, itemCount: number) {
    super(database, itemCount);
    const { ids: steps, weights } = database;
    for (let item = 0; item < itemCount; item++) {
      this.ends.push(new Int32Array(weights.length));
      this.bitmaps.push(new Int32Array((steps.length >> 5) + 1));
      this.scratch.push(opening(item));
    }
    this.scratch.push(itemCount);
    this.weights = new Int32Array(weights);
    indexPositions(database, this.ends, this.bitmaps);
  }

  protected scan(minCount: number): void {
    const { values: candidates, length } = this.scratch;
    this.hits.length = 0;
    for (let i = length - 1 - candidates[length - 1]; i < length - 1; i++) {
      const step = candidates[i];
      const size = this.findHits(this.ends[itemOf(step)]);
      this.met.push(step);
      this.sizes[step] = size;
      this.counts[step] = this.weighHits(size);
      if (this.counts[step] >= minCount) this.hits.length += size;
    }
  }

  protected deliver(target: Int32Array): void {
    const { extensions, scratch } = this;
    for (let i = 0, firstHit = 0; i < extensions.length; i++) {
      const step = extensions.values[i];
      scratch.push(step);
      if (this.cursors[step] >= 0) this.project(step, firstHit, target);
      firstHit += this.sizes[step];
    }
    scratch.push(extensions.length);
  }

  /** Lists, just past the end of `hits`, the occurrences that an item follows. */
  private findHits(ends: Int32Array): number {
    const { occurrences, from, to } = this;
    const hits = this.hits.reserve((to - from) >> 1);
    let hit = this.hits.length;
    for (let at = from; at < to; at += 2) {
      hits[hit] = at - from;
      // The sign bit stands in for a branch, which would be a coin toss.
      hit = (hit + ((occurrences[at + 1] - ends[occurrences[at]]) >>> 31)) | 0;
    }
    return hit - this.hits.length;
  }

  private weighHits(size: number): number {
    const { occurrences, from, weights } = this;
    const { values: hits, length } = this.hits;
    let count = 0;
    for (let hit = length; hit < length + size; hit++) {
      count = (count + weights[occurrences[from + hits[hit]]]) | 0;
    }
    return count;
  }

  private project(step: number, firstHit: number, target: Int32Array): void {
    const { occurrences, from } = this;
    const hits = this.hits.values;
    const bitmap = this.bitmaps[itemOf(step)];
    const end = firstHit + this.sizes[step];
    for (let hit = firstHit, cursor = this.cursors[step]; hit < end; hit++) {
      const at = from + hits[hit];
      const position = occurrences[at + 1];
      let word = position >> 5;
      let bits = bitmap[word] & (-1 << position);
      while (bits === 0) bits = bitmap[++word];
      target[cursor++] = occurrences[at];
      target[cursor++] = 32 * word + lowestBit(bits) + 1;
    }
  }
}

function indexPositions(database: Database, ends: Int32Array[], bitmaps: Int32Array[]): void {
  const { ids: steps, starts, weights } = database;
  for (let sequence = 0; sequence < weights.length; sequence++) {
    for (let at = starts[sequence]; at < starts[sequence + 1]; at++) {
      const item = itemOf(steps[at]);
      ends[item][sequence] = at + 1;
      bitmaps[item][at >> 5] |= 1 << at;
    }
  }
}
