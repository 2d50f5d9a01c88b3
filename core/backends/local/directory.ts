import { existsSync, rmSync } from "node:fs";
import type { PlanNode, Shuffle } from "../../plan/node.js";
import type { Computed } from "../../plan/stages.js";
import { type MapOutput, sizeOf } from "../../shuffle/map-output.js";
import type { Block } from "../../storage/blocks.js";

/** Shuffle outputs up to this size stay in the driver's memory. */
const LARGEST_ENCLOSED = 1 << 11;
/** Once they take this much together, small outputs go to files like any other. */
const MOST_ENCLOSED = 2 << 20;

export interface CachedBlock extends Block {
  /** The executor that last read or wrote it, and so may have it in memory. */
  executor: number;
}

/** Something with one file for each partition. */
class Shelf<Entry extends { file: string }> {
  readonly entries: (Entry | undefined)[] = [];
  /** How often each partition has been lost. */
  readonly losses: number[] = [];
}

type AnyShelf = Shelf<MapOutput> | Shelf<CachedBlock>;

/** Where shuffle outputs and cached partitions lie. They go when the program can no longer reach them. */
export class BlockDirectory implements Computed {
  private readonly shuffles = new WeakMap<Shuffle, Shelf<MapOutput>>();
  private readonly caches = new WeakMap<PlanNode, Shelf<CachedBlock>>();
  private readonly places = new Map<
    string,
    { shelf: AnyShelf; partition: number; bytes: number; enclosed: boolean }
  >();
  private readonly unreachable = new FinalizationRegistry<AnyShelf>((shelf) => this.clear(shelf));
  private enclosedBytes = 0;

  /** `onRemoved` hears of cached files, which executors may hold copies of. */
  constructor(private readonly onRemoved: (files: string[]) => void) {}

  /** How large a shuffle output may now be, to be kept here and not in a file. */
  get enclosableBytes(): number {
    return this.enclosedBytes < MOST_ENCLOSED ? LARGEST_ENCLOSED : 0;
  }

  hasMapOutput(shuffle: Shuffle, partition: number): boolean {
    return this.mapOutputs(shuffle)[partition] !== undefined;
  }

  hasCached(node: PlanNode, partition: number): boolean {
    return this.cachedBlocks(node)[partition] !== undefined;
  }

  mapOutputs(shuffle: Shuffle): readonly (MapOutput | undefined)[] {
    return this.shuffles.get(shuffle)?.entries ?? [];
  }

  cachedBlocks(node: PlanNode): readonly (CachedBlock | undefined)[] {
    return this.caches.get(node)?.entries ?? [];
  }

  addMapOutput(shuffle: Shuffle, partition: number, output: MapOutput): void {
    // A copy, since a view would keep alive all the messages that arrived together with it.
    output.enclosed &&= new Uint8Array(output.enclosed);
    this.add(this.shelfOf(this.shuffles, shuffle), partition, output, sizeOf(output));
  }

  addCached(node: PlanNode, partition: number, block: CachedBlock): void {
    if (!node.storage) this.remove([block.file]);
    else this.add(this.shelfOf(this.caches, node), partition, block, block.length);
  }

  dropShuffle(shuffle: Shuffle): void {
    this.clear(this.shuffles.get(shuffle));
  }

  uncache(node: PlanNode): void {
    this.clear(this.caches.get(node));
  }

  /** Forgets a file that a task could not read, and says how often its partition has been lost. */
  lose(file: string): number {
    const place = this.places.get(file);
    if (!place) return 0;
    const { shelf, partition } = place;
    // Files seldom vanish alone, and finding them one failed task at a time would be slow.
    const others = [...this.places].filter(
      ([other, { bytes, enclosed }]) => bytes > 0 && !enclosed && !existsSync(other),
    );
    this.remove([file, ...others.map(([other]) => other)]);
    return (shelf.losses[partition] = (shelf.losses[partition] ?? 0) + 1);
  }

  private shelfOf<K extends object, S extends AnyShelf>(shelves: WeakMap<K, S>, owner: K): S {
    let shelf = shelves.get(owner);
    if (!shelf) {
      shelves.set(owner, (shelf = new Shelf() as S));
      this.unreachable.register(owner, shelf);
    }
    return shelf;
  }

  private add<S extends AnyShelf>(
    shelf: S,
    partition: number,
    entry: S["entries"][0] & {},
    bytes: number,
  ) {
    if (shelf.entries[partition]) return this.remove([entry.file]);
    shelf.entries[partition] = entry;
    const enclosed = "enclosed" in entry && entry.enclosed !== undefined;
    if (enclosed) this.enclosedBytes += bytes;
    this.places.set(entry.file, { shelf, partition, bytes, enclosed });
  }

  private clear(shelf: AnyShelf | undefined): void {
    this.remove(shelf?.entries.flatMap((entry) => entry?.file ?? []) ?? []);
  }

  private remove(files: string[]): void {
    for (const file of files) {
      const place = this.places.get(file);
      if (place) place.shelf.entries[place.partition] = undefined;
      this.places.delete(file);
      if (place?.enclosed) this.enclosedBytes -= place.bytes;
      else rmSync(file, { force: true });
    }
    this.onRemoved(files);
  }
}
