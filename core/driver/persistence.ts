import type { Backend } from "../backends/backend.js";
import type { PlanNode } from "../plan/node.js";
import { upTo } from "../plan/walk.js";
import { StorageLevel } from "../storage/storage-level.js";
import { show } from "../support/check.js";
import type { AccumulatorBook } from "../variables/accumulator-book.js";

export interface StorageInfo {
  id: number;
  name: string;
  storageLevel: StorageLevel;
  numPartitions: number;
  numCachedPartitions: number;
  /** Of the encoded blocks. */
  bytes: number;
}

/** Which nodes are persisted. It holds them weakly: a cache that nothing can reach is freed. */
export class Persistence {
  private readonly nodes = new Map<number, WeakRef<PlanNode>>();
  private readonly unreachable = new FinalizationRegistry<number>((id) => this.nodes.delete(id));

  constructor(
    private readonly backend: Backend,
    private readonly book: AccumulatorBook,
  ) {}

  persist(node: PlanNode, level: StorageLevel): void {
    if (!(level instanceof StorageLevel)) {
      throw new TypeError(
        `persist takes a StorageLevel, such as StorageLevel.DISK_ONLY, not ${show(level)}.`,
      );
    }
    if (node.storage && !node.storage.equals(level)) {
      throw new Error(
        `This Dataset is already persisted (${node.storage.description}). ` +
          `Call unpersist() before choosing another level.`,
      );
    }
    if (node.storage || !level.isValid) return;
    node.storage = level;
    this.nodes.set(node.id, new WeakRef(node));
    this.unreachable.register(node, node.id);
  }

  unpersist(node: PlanNode): void {
    node.storage = undefined;
    this.nodes.delete(node.id);
    this.backend.uncache(node);
    this.book.forget(node);
  }

  get persisted(): PlanNode[] {
    return [...this.nodes.values()].flatMap((node) => node.deref() ?? []);
  }

  missingOf(node: PlanNode): number[] {
    return upTo(node.layout?.partitions ?? 0).filter(
      (partition) => !this.backend.hasCached(node, partition),
    );
  }

  infoOf(node: PlanNode): StorageInfo {
    const numPartitions = node.layout?.partitions ?? 0;
    return {
      id: node.id,
      name: node.name ?? node.origin.label,
      storageLevel: node.storage ?? StorageLevel.NONE,
      numPartitions,
      numCachedPartitions: numPartitions - this.missingOf(node).length,
      bytes: this.backend.cachedBytes(node),
    };
  }
}
