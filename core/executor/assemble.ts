import type { Delivery } from "../closures/index.js";
import type { Origin } from "../plan/node.js";
import type { StageCode, Unit } from "../plan/stages.js";
import type { Work } from "../plan/work.js";
import { type Batches, isAsync } from "../records/batch.js";
import type { Block } from "../storage/blocks.js";
import { withOwnLedger } from "../variables/ledger.js";
import { readCached, readShuffled, writeCached } from "./block-io.js";
import { Counting } from "./counting.js";
import { Input } from "./input.js";
import { counted } from "./metrics.js";
import type { Part } from "./part.js";
import type { TaskSuccess } from "./protocol.js";
import type { Task } from "./task.js";

/** Joins a task's pieces into one flow of records, and runs the stage's output on it. */
export async function computeTask(
  task: Task,
  code: StageCode,
  splits: unknown[],
): Promise<{ value: unknown; cached: TaskSuccess["cached"] }> {
  const cached: TaskSuccess["cached"] = [];
  const made: Input[] = [];
  const { metrics } = task;

  const caching = (input: Input, piece: number, inMemory: boolean) => {
    let written: Promise<Block> | undefined;
    const write = async () => {
      const [block, updates] = await withOwnLedger(() =>
        task.inFull(() => writeCached(input, inMemory, task)),
      );
      cached.push({ piece, block, updates });
      return block;
    };
    return new Input(task, async () => readCached(await (written ??= write()), inMemory, task));
  };

  for (const [position, piece] of task.spec.pieces.entries()) {
    if (piece.kind === "shuffled") {
      const read = () => counted(readShuffled(piece.blocks, task), metrics, "shuffleRecordsRead");
      made.push(new Input(task, read, [], true));
    } else if (piece.kind === "cached") {
      const read = () => readCached(piece.block, piece.inMemory, task);
      made.push(new Input(task, () => counted(read(), metrics, "recordsRead")));
    } else {
      const inputs = piece.inputs.map((input) => made[input]);
      const part = partOf(task, piece.partition, inputs, splits[position]);
      const input = inputOf(code.units[piece.unit], part);
      made.push(piece.cache ? caching(input, position, piece.cache.inMemory) : input);
    }
  }
  const part = partOf(task, task.spec.partition, made.slice(-1));
  return { value: await call(code.output.work, part, code.output.origin), cached };
}

function partOf(task: Task, index: number, inputs: Input[], split?: unknown): Part {
  return { task, index, inputs, input: inputs[0], split };
}

function inputOf(unit: Unit, part: Part): Input {
  if (unit.kind === "steps") {
    const steps = unit.steps.map(({ step, f, origin }) => ({
      kind: step,
      f: f && open(f),
      origin,
    }));
    return part.input.through(steps);
  }
  return new Input(part.task, async () => {
    const made = await call(unit.work, part, unit.origin);
    if (made instanceof Counting) return made;
    const batches = part.input ? made : counted(made, part.task.metrics, "recordsRead");
    return blaming(batches, (error) => part.task.blame(error, unit.origin));
  });
}

/** What was a `Capture` on the driver has arrived as a `Delivery`. */
function open(arrived: object): unknown {
  return (arrived as Delivery).open();
}

async function call<R>({ run, args }: Work<R>, part: Part, origin: Origin): Promise<R> {
  try {
    const values = args.map((arg) => ("fresh" in arg ? open(arg.fresh) : arg.constant));
    return await run(part, ...(values as never[]));
  } catch (error) {
    part.task.blame(error, origin);
    throw error;
  }
}

function blaming(batches: Batches, blame: (error: unknown) => void): Batches {
  const blameAndThrow = (error: unknown) => {
    blame(error);
    throw error;
  };
  if (isAsync(batches)) {
    return (async function* () {
      try {
        yield* batches;
      } catch (error) {
        blameAndThrow(error);
      }
    })();
  }
  return (function* () {
    try {
      yield* batches;
    } catch (error) {
      blameAndThrow(error);
    }
  })();
}
