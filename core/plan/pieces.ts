import type { PlanNode, Shuffle } from "./node.js";
import type { Computed, Stage } from "./stages.js";
import { postOrder } from "./walk.js";

/** One partition of one node, as a task needs it. A task is a small graph of these. */
export type Piece =
  | { kind: "cached"; node: PlanNode; partition: number }
  | { kind: "shuffled"; shuffle: Shuffle; partition: number }
  | { kind: "computed"; node: PlanNode; partition: number; unit: number; inputs: Piece[] };

/**
 * The pieces of a task, each after its inputs. Undefined if the stage was cut short at a cache
 * that has since gone, so that it has to be cut again.
 */
export function piecesOf(stage: Stage, partition: number, computed: Computed): Piece[] | undefined {
  const known = new Map<string, Piece>();
  let complete = true;

  const pieceOf = (node: PlanNode, partition: number): Piece => {
    const key = `${node.id}:${partition}`;
    let piece = known.get(key);
    if (piece) return piece;
    const unit = stage.units.get(node)?.index;
    const cached = computed.hasCached(node, partition);
    if (!cached && unit === undefined) complete = false;
    piece =
      cached || unit === undefined
        ? { kind: "cached", node, partition }
        : { kind: "computed", node, partition, unit, inputs: [] };
    known.set(key, piece);
    return piece;
  };

  const pieces = postOrder(pieceOf(stage.node, partition), (piece) => {
    if (piece.kind !== "computed") return [];
    const { dependencies, reads } = stage.units.get(piece.node)!.layout;
    const inputs = reads?.(piece.partition) ?? dependencies.map((_, i) => [i, piece.partition]);
    piece.inputs = inputs.map(([index, partition]) => {
      const dependency = dependencies[index];
      if (dependency.kind === "narrow") return pieceOf(dependency.parent, partition);
      return { kind: "shuffled", shuffle: dependency, partition };
    });
    return piece.inputs;
  });
  return complete ? pieces : undefined;
}
