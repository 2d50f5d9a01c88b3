import { layoutOf, type PlanNode } from "./node.js";

export function describeNode({ id, name, origin }: PlanNode): string {
  return `${name ? `${name} ` : ""}Dataset[${id}] ${origin.label} at ${origin.site}`;
}

/** The lineage in Spark's layout: each shuffle indents, and gives its partition count. */
export function debugString(root: PlanNode, noteOn: (node: PlanNode) => string): string {
  const lines: string[] = [];
  const shown = new Set<PlanNode>();
  const pending = [{ node: root, indent: "", opening: `(${layoutOf(root).partitions}) ` }];
  for (let next; (next = pending.pop());) {
    const { node, opening } = next;
    const indent = opening ? `${next.indent}${" ".repeat(opening.length - 3)}|  ` : next.indent;
    const repeated = shown.has(node);
    lines.push(
      `${next.indent}${opening}${describeNode(node)}${repeated ? " (as above)" : noteOn(node)}`,
    );
    shown.add(node);
    if (repeated) continue;
    for (const { kind, parent } of layoutOf(node).dependencies.toReversed()) {
      const shuffle = {
        indent: indent.replace(/\|  $/, ""),
        opening: `+-(${layoutOf(parent).partitions}) `,
      };
      pending.push({ node: parent, ...(kind === "shuffle" ? shuffle : { indent, opening: "" }) });
    }
  }
  return lines.join("\n");
}
