/** Items are ranks: 0 is the commonest. A path lists them in ascending order. */
export type Counted = [path: number[], count: number];

interface Node {
  rank: number;
  count: number;
  parent: Node | undefined;
  children: Map<number, Node>;
}

/** Textbook FP-growth, in one process: the frequent itemsets whose rarest item passes `isWanted`. */
export function* fpGrowth(
  paths: Counted[],
  isFrequent: (count: number) => boolean,
  isWanted: (rank: number) => boolean = () => true,
): Generator<Counted> {
  for (const [rank, nodes] of buildTree(paths)) {
    const count = nodes.reduce((sum, node) => sum + node.count, 0);
    if (!isFrequent(count) || !isWanted(rank)) continue;
    yield [[rank], count];
    const conditional = nodes.map((node): Counted => [pathAbove(node), node.count]);
    for (const [ranks, together] of fpGrowth(conditional, isFrequent)) {
      yield [[...ranks, rank], together];
    }
  }
}

/** Merges the paths' common prefixes, and gives the nodes of each item. */
function buildTree(paths: Counted[]): Map<number, Node[]> {
  const root: Node = { rank: -1, count: 0, parent: undefined, children: new Map() };
  const nodesOf = new Map<number, Node[]>();
  for (const [path, count] of paths) {
    let parent = root;
    for (const rank of path) {
      let node = parent.children.get(rank);
      if (!node) {
        node = { rank, count: 0, parent, children: new Map() };
        parent.children.set(rank, node);
        if (!nodesOf.has(rank)) nodesOf.set(rank, []);
        nodesOf.get(rank)?.push(node);
      }
      node.count += count;
      parent = node;
    }
  }
  return nodesOf;
}

function pathAbove(node: Node): number[] {
  const path = [];
  for (let above = node.parent; above?.parent; above = above.parent) path.push(above.rank);
  return path.reverse();
}
