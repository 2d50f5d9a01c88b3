import { shipByName } from "../../../core/internal.js";
import { withRoom } from "../../shared/ints.js";
import { FreqItemset } from "../freq-itemset.js";
import type { Path } from "../search/path.js";
import type { Problem } from "../search/problem.js";
import { Counter, type Tally } from "./collector.js";
import { Members } from "./members.js";

const BLOCK_NUMBERS = 1 << 16;

/**
 * Itemsets at a few bytes each, or far less. For each path, `paths` holds its count, how many
 * entries it shares with the path before, its length, and the entries that it does not share.
 */
export interface FamilyBlock extends Tally {
  paths: Int32Array;
}

export class FamilyWriter extends Counter {
  private paths: Int32Array = new Int32Array(1024);
  private end = 0;
  private countTaken = 0;
  private lastPath: Path | undefined;

  /** A search that cannot pause gives `onFull`, to take each block as it fills. */
  constructor(
    problem: Problem,
    private readonly onFull?: (block: FamilyBlock) => void,
  ) {
    super(problem);
  }

  override add(path: Path, freq: number): void {
    if (this.tally(path) === 0) return;
    const { entries, length } = path;
    const shared = path === this.lastPath ? path.unchanged : 0;
    const paths = (this.paths = withRoom(this.paths, this.end + 3 + length));
    let end = this.end;
    paths[end++] = freq;
    paths[end++] = shared;
    paths[end++] = length;
    for (let at = shared; at < length; at++) paths[end++] = entries[at];
    path.unchanged = length;
    this.lastPath = path;
    this.end = end;
    this.full = end >= BLOCK_NUMBERS;
    if (this.full) this.onFull?.(this.take());
  }

  /** What was added since the last call. */
  take(): FamilyBlock {
    const count = this.count - this.countTaken;
    const block = { count, longest: this.longest, paths: this.paths.slice(0, this.end) };
    this.countTaken = this.count;
    this.end = 0;
    this.lastPath = undefined;
    this.full = false;
    return block;
  }
}

/** Builds the itemsets of some blocks, one at a time. `items` is in ascending order. */
export function* expandFamilies<T>(
  blocks: Iterable<FamilyBlock>,
  problem: Problem,
  items: readonly T[],
): Generator<FreqItemset<T>> {
  const members = new Members(problem);
  const entries = new Int32Array(items.length);
  for (const { paths } of blocks) {
    for (let at = 0; at < paths.length;) {
      const freq = paths[at++];
      const shared = paths[at++];
      const length = paths[at++];
      for (let entry = shared; entry < length; entry++) entries[entry] = paths[at++];
      members.load(entries, length);
      while (members.next()) yield new FreqItemset(members.spell(items), freq, true);
    }
  }
}

shipByName(import.meta.url, { expandFamilies });
