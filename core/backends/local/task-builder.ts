import type { Parcel } from "../../closures/index.js";
import type { PieceSpec, TaskSpec } from "../../executor/protocol.js";
import { layoutOf } from "../../plan/node.js";
import { type Piece, piecesOf } from "../../plan/pieces.js";
import type { Stage } from "../../plan/stages.js";
import { upTo } from "../../plan/walk.js";
import type { StageRequest } from "../../scheduler/messages.js";
import { inputFor } from "../../shuffle/map-output.js";
import { checkNotDestroyed } from "../../variables/broadcast.js";
import { splitsOf, withNeeds } from "../shared/task-parcels.js";
import type { BlockDirectory } from "./directory.js";

export interface BuiltTask {
  pieces: Piece[];
  /** Everything that the executor must have. */
  parcels: Parcel[];
  spec: Pick<TaskSpec, "pieces" | "code" | "classes" | "splits" | "numPartitions" | "stageAttempt">;
}

/** Turns stages into what the scheduler and the executors understand, given where blocks lie now. */
export class TaskBuilder {
  private readonly affinities = new WeakMap<object, number[]>();

  constructor(private readonly directory: BlockDirectory) {}

  request(stage: Stage): StageRequest {
    const tasks = stage.partitions.map((partition) => ({
      partition,
      prefers: this.preferredExecutor(piecesOf(stage, partition, this.directory) ?? []),
    }));
    return { id: stage.id, waitsFor: stage.waitsFor.map((shuffle) => shuffle.id), tasks };
  }

  /** Undefined if some input has gone since the stage was cut. */
  build(stage: Stage, partition: number, classes?: Parcel): BuiltTask | undefined {
    const pieces = piecesOf(stage, partition, this.directory);
    if (!pieces) return undefined;
    const positions = new Map(pieces.map((piece, position) => [piece, position]));
    const specs = pieces.map((piece) => this.specOf(piece, positions));
    if (!specs.every((spec) => spec !== undefined)) return undefined;

    const splits = splitsOf(stage, pieces);
    const code = stage.code.parcel;
    const used = [code, splits].flatMap(withNeeds);
    used.forEach(checkNotDestroyed);
    return {
      pieces,
      parcels: [...withNeeds(classes), ...used],
      spec: {
        pieces: specs,
        stageAttempt: stage.starts.count - 1,
        code: code.id,
        classes: classes?.id,
        splits: splits?.id,
        numPartitions: layoutOf(stage.node).partitions,
      },
    };
  }

  /** Remembers where a task ran, so that the next one over the same data goes there too. */
  noteRun(pieces: Piece[], executor: number): void {
    for (const piece of pieces) {
      if (piece.kind === "shuffled") continue;
      const { node, partition } = piece;
      const block = this.directory.cachedBlocks(node)[partition];
      if (block) block.executor = executor;
      if (!node.affinity || piece.kind === "cached") continue;
      if (!this.affinities.has(node.affinity)) this.affinities.set(node.affinity, []);
      this.affinities.get(node.affinity)![partition] = executor;
    }
  }

  private preferredExecutor(pieces: Piece[]): number | undefined {
    let holder: number | undefined;
    for (const piece of pieces) {
      if (piece.kind === "shuffled") continue;
      const { node, partition } = piece;
      if (piece.kind === "cached")
        holder ??= this.directory.cachedBlocks(node)[partition]?.executor;
      else if (node.affinity) return this.affinities.get(node.affinity)?.[partition];
    }
    return holder;
  }

  private specOf(piece: Piece, positions: Map<Piece, number>): PieceSpec | undefined {
    const { partition } = piece;
    if (piece.kind === "shuffled") {
      const written = this.directory.mapOutputs(piece.shuffle);
      const outputs = upTo(layoutOf(piece.shuffle.parent).partitions).map((map) => written[map]);
      if (!outputs.every((output) => output !== undefined)) return undefined;
      return { kind: "shuffled", blocks: inputFor(outputs, partition) };
    }
    const cache = piece.node.storage && { inMemory: piece.node.storage.useMemory };
    if (piece.kind === "cached") {
      const block = this.directory.cachedBlocks(piece.node)[partition];
      return block && cache && { kind: "cached", block, ...cache };
    }
    const inputs = piece.inputs.map((input) => positions.get(input)!);
    return { kind: "computed", unit: piece.unit, partition, inputs, cache };
  }
}
