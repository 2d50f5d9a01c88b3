import { shipByName } from "../closures/by-name.js";
import { ship, type Shipping } from "../closures/hook.js";
import type { Capture, Delivery, Parcel } from "../closures/index.js";
import { PermanentError } from "../support/errors.js";

const destroyed = new WeakMap<Parcel, string>();

/** A value that crosses to each executor once, and that all its tasks share. Do not change it. */
export class Broadcast<T> {
  #read: () => T;
  readonly #driverSide?: { capture: Capture; recall(parcel: Parcel): void };

  /** @internal */
  constructor(
    readonly id: number,
    read: () => T,
    driverSide?: { capture: Capture; recall(parcel: Parcel): void },
  ) {
    this.#read = read;
    this.#driverSide = driverSide;
  }

  get value(): T {
    return this.#read();
  }

  /** Frees the executors' copies. It is sent again if a later task needs it. */
  unpersist(_blocking = false): void {
    this.#driverSide?.recall(this.#driverSide.capture.parcel);
  }

  /** Frees it for good. Using it afterwards is an error. */
  destroy(): void {
    const message = `Broadcast ${this.id} is used after its destroy(). Use unpersist() to keep it usable.`;
    this.unpersist();
    if (this.#driverSide) destroyed.set(this.#driverSide.capture.parcel, message);
    this.#read = () => {
      throw new PermanentError(message);
    };
  }

  /** @internal */
  [ship](): Shipping<{ id: number; contents: unknown }> {
    if (!this.#driverSide) return { refuse: "is a broadcast inside a record. Use its value." };
    return { revive: reviveBroadcast, state: { id: this.id, contents: this.#driverSide.capture } };
  }
}

export function checkNotDestroyed(parcel: Parcel): void {
  const message = destroyed.get(parcel);
  if (message) throw new PermanentError(message);
}

function reviveBroadcast({ id, contents }: { id: number; contents: unknown }): Broadcast<unknown> {
  let value: unknown;
  return new Broadcast(id, () => (value ??= (contents as Delivery).shared()));
}

shipByName(import.meta.url, { Broadcast, reviveBroadcast });
