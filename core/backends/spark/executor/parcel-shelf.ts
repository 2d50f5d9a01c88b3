import { ParcelStore } from "../../../closures/index.js";
import { HeldParcels, type Sized } from "../../shared/held-parcels.js";
import type { JobContext, ParcelSize } from "../protocol.js";

/** Smaller parcels are too many to remember, and cheap to fetch again. */
const REMEMBERED_BYTES = 1 << 16;
const MOST_REMEMBERED = 1024;

/** A task process's parcels. It fetches each from the JVM once, and drops those that lie unused. */
export class ParcelShelf {
  private readonly store = new ParcelStore();
  private readonly held: HeldParcels;
  /** `held` knows a parcel that comes back by its identity. The least recently used is the first. */
  private readonly large = new Map<number, Sized>();
  private recallsSeen = 0;

  constructor(
    memoryBytes: number,
    private readonly fetch: (id: number) => Uint8Array,
  ) {
    this.held = new HeldParcels(memoryBytes / 32);
  }

  stocked(needed: ParcelSize[], recalled: JobContext["recalled"]): ParcelStore {
    if (recalled.count > this.recallsSeen) {
      for (const id of recalled.ids.slice(this.recallsSeen - recalled.count)) {
        if (this.held.remove(id)) this.store.drop(id);
      }
      this.recallsSeen = recalled.count;
    }
    const sized = [...new Map(needed)].map(([id, length]) => this.sized(id, length));
    const { missing, stale } = this.held.use(sized);
    for (const id of stale) this.store.drop(id);
    for (const { id } of missing) this.store.add(id, this.fetch(id));
    return this.store;
  }

  private sized(id: number, length: number): Sized {
    const parcel = this.large.get(id) ?? { id, bytes: { length } };
    if (length < REMEMBERED_BYTES) return parcel;
    this.large.delete(id);
    this.large.set(id, parcel);
    if (this.large.size > MOST_REMEMBERED) this.large.delete(this.large.keys().next().value!);
    return parcel;
  }
}
