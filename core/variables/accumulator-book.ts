import { unpackValue } from "../serialization/values.js";
import { type AccumulatorV2, registerAccumulator } from "./accumulator.js";
import type { AccumulatorUpdates } from "./ledger.js";

type AnyAccumulator = AccumulatorV2<never, unknown>;

/** The driver's side of accumulators: it counts each partition once, however often it is computed. */
export class AccumulatorBook {
  private readonly accumulators = new Map<number, WeakRef<AnyAccumulator>>();
  private readonly unreachable = new FinalizationRegistry<number>((id) =>
    this.accumulators.delete(id),
  );
  private readonly counted = new WeakMap<object, Set<number>>();
  private pending: { order: number; partition: number; updates: AccumulatorUpdates }[] = [];

  register(accumulator: AnyAccumulator, name?: string): void {
    const id = registerAccumulator(accumulator, name);
    this.accumulators.set(id, new WeakRef(accumulator));
    this.unreachable.register(accumulator, id);
  }

  /** `owner` is a shuffle, a cached node or a job. Lower orders are merged first. */
  enter(owner: object, order: number, partition: number, updates: AccumulatorUpdates): void {
    if (updates.length === 0) return;
    const counted = this.counted.get(owner) ?? new Set();
    if (counted.has(partition)) return;
    this.counted.set(owner, counted.add(partition));
    this.pending.push({ order, partition, updates });
  }

  /** The user has let go of what was computed, so computing it again counts again. */
  forget(owner: object): void {
    this.counted.delete(owner);
  }

  /** Merges in a fixed order, so that a value does not depend on which task finished first. */
  settle(): void {
    const entries = this.pending.sort((a, b) => a.order - b.order || a.partition - b.partition);
    this.pending = [];
    for (const [id, update] of entries.flatMap((entry) => entry.updates)) {
      this.accumulators
        .get(id)
        ?.deref()
        ?.applyUpdate(unpackValue(update) as object);
    }
  }
}
