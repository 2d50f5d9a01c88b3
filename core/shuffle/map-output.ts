import type { Block } from "../storage/blocks.js";

/** What one map task wrote: one file, whatever the number of partitions. */
export interface MapOutput {
  file: string;
  /** The file is a series of runs. In each, partition p lies from offset p to offset p + 1. */
  runs: Float64Array[];
}

/** A reducer's input, in map order, which is what keeps results deterministic. */
export function blocksFor(outputs: readonly MapOutput[], partition: number): Block[] {
  const blocks: Block[] = [];
  for (const { file, runs } of outputs) {
    for (const offsets of runs) {
      const length = offsets[partition + 1] - offsets[partition];
      if (length > 0) blocks.push({ file, offset: offsets[partition], length });
    }
  }
  return blocks;
}
