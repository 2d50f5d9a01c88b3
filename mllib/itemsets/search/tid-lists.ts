import type { Rows } from "../../shared/rows.js";
import { type Neighbourhood, Occurrences } from "../tables/occurrences.js";
import { type Extensions, NO_EXTENSIONS } from "./extensions.js";
import type { Path } from "./path.js";

/** Makes a conditional database of a neighbourhood, and gives its perfect extensions to the path. */
type Conditioner = (around: Neighbourhood, support: number, path: Path) => Extensions;

/** A first level at which each item has a list of its transactions. */
export class TidLists implements Extensions {
  readonly items: Int32Array;
  readonly supports: Int32Array;
  private readonly occurrences: Occurrences;

  constructor(
    rows: Rows,
    readonly size: number,
    private readonly condition: Conditioner,
  ) {
    this.items = new Int32Array(size).map((_, item) => item);
    this.occurrences = new Occurrences(rows, size);
    this.supports = this.occurrences.supports;
  }

  project(item: number, minCount: number, path: Path): Extensions {
    const around = this.occurrences.around(item, item, minCount);
    if (around.items.length === 0) return NO_EXTENSIONS;
    return this.condition(around, this.supports[item], path);
  }
}
