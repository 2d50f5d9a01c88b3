import type { CombineTable } from "../aggregation/combine-table.js";
import type { Origin } from "../plan/node.js";
import { type Batch, type Batches, flatMapBatches } from "../records/batch.js";
import { BatchSizer, forEachBatch } from "../records/batching.js";
import { Counting, Progression } from "./counting.js";
import { type Feed, type Loop, loopFor, type SinkKind, type StepKind } from "./loop.js";
import type { Task } from "./task.js";

/** V8 does not optimize very long functions, so longer chains become several loops. */
const MOST_STEPS = 48;

export interface Step {
  kind: StepKind;
  f: unknown;
  origin: Origin;
}

export interface PairSink {
  add(key: unknown, value: unknown): void;
}

/**
 * The records of one partition, not yet computed. Either `open` them, or have them fed to a
 * consumer, which then runs in the same generated loop as the steps that make them.
 */
export class Input<T = unknown> {
  constructor(
    private readonly task: Task,
    private readonly source: () => Batches | Promise<Batches>,
    private readonly steps: readonly Step[] = [],
    /** Whether these records come straight from a shuffle. */
    readonly shuffled = false,
  ) {}

  through(steps: readonly Step[]): Input {
    const all = [...this.steps, ...steps];
    let input = new Input(this.task, this.source, all.slice(0, MOST_STEPS));
    for (let start = MOST_STEPS; start < all.length; start += MOST_STEPS) {
      const before = input;
      input = new Input(this.task, () => before.open(), all.slice(start, start + MOST_STEPS));
    }
    return input;
  }

  async open(): Promise<Batches<T>> {
    const batches = await this.source();
    if (this.steps.length === 0) return batches as Batches<T>;
    return flatMapBatches(batches, this.loop(new BatchSizer(this.task.batchLength))) as Batches<T>;
  }

  async count(): Promise<number> {
    return (await this.feed("count", { count: 0 })).count;
  }

  /** Folds from `zero`, or from the first record. Gives nothing if there is neither. */
  async fold<U>(f: (value: U, record: T) => U, ...zero: [U] | []): Promise<[U] | []> {
    const sink = await this.feed("fold", { f, value: zero[0], empty: zero.length === 0 }, f);
    return sink.empty ? [] : [sink.value as U];
  }

  async feedPairs(sink: PairSink): Promise<void> {
    await this.feed("pairs", sink, sink.constructor.name);
  }

  async combineInto(table: CombineTable): Promise<void> {
    await this.feed("combine", table, table.create, table.merge);
  }

  private async feed<S>(kind: SinkKind, sink: S, ...callees: unknown[]): Promise<S> {
    const loop = this.loop(sink, kind, callees);
    await this.task.inFull(async () => {
      const batches = await this.source();
      if (batches instanceof Counting) for (const piece of batches.pieces()) loop(piece);
      else await forEachBatch(batches, loop);
    });
    return sink;
  }

  private loop(sink: unknown, kind?: SinkKind, sinkCallees: unknown[] = []) {
    const { steps, task } = this;
    const functions = steps.map((step) => step.f);
    const callees = [...functions, ...sinkCallees].join();
    const shape = { steps: steps.map((step) => step.kind), sink: kind, callees };
    const blame = (error: unknown, step: number) =>
      step >= 0 && task.blame(error, steps[step].origin);
    const loops: Partial<Record<Feed, Loop>> = {};
    return (batch: Batch | Progression) => {
      const feed = Array.isArray(batch) ? "rows" : batch instanceof Progression ? "range" : "pairs";
      return (loops[feed] ??= loopFor(shape, feed))(batch, functions, sink, blame);
    };
  }
}
