import { accumulate, positionOf } from "../../shared/ints.js";
import { type Rows, RowTable, weighIds } from "../../shared/rows.js";

/** The rows that hold one item, cut down to the items that are frequent among them. */
export interface Neighbourhood {
  /** Commonest first. An item's position here is its id in `rows`, whose ids are in no order. */
  items: Int32Array;
  supports: Int32Array;
  rows: Rows;
}

/** For each item, the list of the rows that hold it. Each row must be in ascending order. */
export class Occurrences {
  readonly supports: Int32Array;
  private readonly starts: Int32Array;
  private readonly rowIndexes: Int32Array;
  /** By item: a count, or an id plus one. Zero between calls. */
  private readonly scratch: Int32Array;
  private readonly buffer: Int32Array;

  constructor(
    private readonly rows: Rows,
    itemCount: number,
  ) {
    this.supports = new Int32Array(weighIds(rows, itemCount));
    this.starts = new Int32Array(itemCount + 1);
    this.rowIndexes = listRows(rows, this.starts);
    this.scratch = new Int32Array(itemCount);
    this.buffer = new Int32Array(itemCount + 1);
  }

  /** Whether some item after `item` is in every row that holds `item`. */
  impliesLaterItem(item: number): boolean {
    const { ids, starts } = this.rows;
    const holders = this.rowsWith(item);
    const end = starts[holders[0] + 1];
    return ids
      .subarray(positionOf(ids, starts[holders[0]], end, item) + 1, end)
      .some((later) =>
        holders.every((row) => positionOf(ids, starts[row], starts[row + 1], later) >= 0),
      );
  }

  /** The neighbourhood of `item` among the items below `limit`. */
  around(item: number, limit: number, minCount: number): Neighbourhood {
    const { scratch, buffer } = this;
    const holders = this.rowsWith(item);
    const seenCount = this.count(holders, limit);
    const frequent: number[] = [];
    for (let at = 0; at < seenCount; at++) {
      if (buffer[at] !== item && scratch[buffer[at]] >= minCount) frequent.push(buffer[at]);
    }
    const items = new Int32Array(frequent.sort((a, b) => scratch[b] - scratch[a] || a - b));
    const supports = items.map((other) => scratch[other]);
    for (let at = 0; at < seenCount; at++) scratch[buffer[at]] = 0;

    const table = new RowTable();
    let last = -1;
    for (let id = 0; id < items.length; id++) {
      scratch[items[id]] = id + 1;
      last = Math.max(last, items[id]);
    }
    const taken = last < 0 ? 0 : this.gather(holders, last, table);
    if (taken < this.supports[item]) table.add(buffer, 0, 0, this.supports[item] - taken);
    for (let id = 0; id < items.length; id++) scratch[items[id]] = 0;
    return { items, supports, rows: table.toRows() };
  }

  /** Counts the rows' items below `limit` in `scratch`, lists them in `buffer`, and returns how many. */
  private count(holders: Int32Array, limit: number): number {
    const { ids, starts, weights } = this.rows;
    const { scratch, buffer } = this;
    let seenCount = 0;
    for (let holder = 0; holder < holders.length; holder++) {
      const row = holders[holder];
      const weight = weights[row] | 0;
      for (let at = starts[row], end = starts[row + 1]; at < end; at++) {
        const id = ids[at];
        if (id >= limit) break;
        if (scratch[id] === 0) buffer[seenCount++] = id;
        scratch[id] += weight;
      }
    }
    return seenCount;
  }

  /** Adds the rows to `table` as the ids in `scratch`, except empty ones. Returns the weight added. */
  private gather(holders: Int32Array, last: number, table: RowTable): number {
    const { ids, starts, weights } = this.rows;
    const { scratch, buffer } = this;
    let taken = 0;
    for (let holder = 0; holder < holders.length; holder++) {
      const row = holders[holder];
      let length = 0;
      for (let at = starts[row], end = starts[row + 1]; at < end && ids[at] <= last; at++) {
        const id = (buffer[length] = scratch[ids[at]] - 1);
        length += ~id >>> 31;
      }
      if (length === 0) continue;
      table.add(buffer, 0, length, weights[row]);
      taken += weights[row];
    }
    return taken;
  }

  private rowsWith(item: number): Int32Array {
    return this.rowIndexes.subarray(this.starts[item], this.starts[item + 1]);
  }
}

/** Lists the rows by item, and fills in where each item's list starts. */
function listRows({ ids, starts, weights }: Rows, listStarts: Int32Array): Int32Array {
  for (let at = 0; at < ids.length; at++) listStarts[ids[at] + 1]++;
  accumulate(listStarts);
  const lists = new Int32Array(ids.length);
  const ends = listStarts.slice();
  for (let row = 0; row < weights.length; row++) {
    for (let at = starts[row], end = starts[row + 1]; at < end; at++) lists[ends[ids[at]]++] = row;
  }
  return lists;
}
