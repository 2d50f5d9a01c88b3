import { messageOf } from "../../support/errors.js";
import { capture } from "../capture.js";
import { ownClasses, setClassFailure } from "./ids.js";
import { beginTask, residents } from "./residents.js";
import { unwrap, type Parcel } from "../parcel.js";
import type { Arrival, ParcelStore } from "../store.js";

/** Each class is a parcel of its own, or the reason why not, so that it can fail alone. */
const entries = new Map<string, Parcel | string>();
let table: Parcel | undefined;

/**
 * Every class that has been shipped or packed in this process, with the values that its statics and
 * variables have now. It is the same parcel until one of them changes.
 */
export function classTable(): Parcel | undefined {
  // Capturing a class can add others, which this loop then reaches.
  for (const [id, type] of ownClasses) {
    const entry = entryFor(type);
    if (isSame(entry, entries.get(id))) continue;
    entries.set(id, entry);
    table = undefined;
  }
  if (entries.size > 0) table ??= capture(entries, "the class table").parcel;
  return table;
}

function entryFor(type: Function): Parcel | string {
  try {
    return capture(type, `the class ${type.name}`).parcel;
  } catch (error) {
    return messageOf(error);
  }
}

function isSame(a: Parcel | string, b: Parcel | string | undefined): boolean {
  if (typeof a === "string" || typeof b !== "object") return a === b;
  return (
    a.needs.length === b.needs.length &&
    a.needs.every((need, i) => need === b.needs[i]) &&
    Buffer.compare(unwrap(a.bytes).body, unwrap(b.bytes).body) === 0
  );
}

/**
 * Call it before each task. A class then has the values that it had when the stage began, unless
 * one of the task's own functions captured it.
 */
export async function installClasses(store: ParcelStore, parcelId: number): Promise<void> {
  const delivery = await store.receive(parcelId);
  beginTask();
  for (const [id, entry] of delivery.shared() as Map<string, Arrival | string>) {
    if (typeof entry === "string") setClassFailure(id, entry);
    else if (!residents.get(id)?.isFromTable(parcelId)) {
      try {
        entry.read({ from: "table", id: parcelId });
      } catch (error) {
        setClassFailure(id, messageOf(error));
      }
    }
  }
}
