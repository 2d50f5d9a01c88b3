import { encodeTokens } from "../serialization/tokens.js";

import { ClosureWriter } from "./closure-writer.js";
import { Parcel, ParcelSource, pieceOf } from "./parcel.js";

let lastSerial = 0;

/** A value as it was when `capture` was called. */
export class Capture extends ParcelSource {
  private state: Parcel | (() => Parcel);

  constructor(value: unknown, role: string) {
    super();
    const writer = new ClosureWriter(role);
    writer.writeCaptured(value);
    const finish = sealer(writer);
    const waits = writer.unset.length > 0 || writer.nested.some((one) => !(one instanceof Parcel));
    this.state = waits ? finish : finish();
  }

  /** Read it when a job starts: variables that were not yet initialized are then read again. */
  get parcel(): Parcel {
    if (typeof this.state === "function") this.state = this.state();
    return this.state;
  }
}

/**
 * Takes a snapshot of a value, with the functions in it and all that they use.
 * @param role Names the value in messages: "the function given to map".
 */
export function capture(value: unknown, role: string): Capture {
  return new Capture(value, role);
}

/** Encodes what has been written, and returns the last step. Only unset variables keep the writer. */
function sealer(writer: ClosureWriter): () => Parcel {
  const { modules, nested, pieces, tokens, unset } = writer;
  const serial = ++lastSerial;
  const body = encodeTokens(tokens);
  const addLate = unset.length > 0 ? lateValues(writer) : undefined;
  return sealLater(body, serial, { modules, nested, pieces }, addLate);
}

function sealLater(
  body: Uint8Array,
  serial: number,
  { modules, nested, pieces }: Pick<ClosureWriter, "modules" | "nested" | "pieces">,
  addLate: (() => void) | undefined,
): () => Parcel {
  return () => {
    addLate?.();
    const parcels = nested.map((one) => (one instanceof Parcel ? one : one.parcel));
    const label = {
      serial,
      modules: [...modules.values()],
      nested: parcels.map(({ id }) => id),
      pieces: pieces.map(([position, { id }]) => [position, id] as const),
    };
    return new Parcel(body, label, [...new Set([...parcels, ...pieces.map(([, piece]) => piece)])]);
  };
}

/** Late values continue the same run of tokens, so they share objects with the earlier ones. */
function lateValues(writer: ClosureWriter): () => void {
  const end = writer.tokens.length;
  writer.tokens = [];
  let outcome: { error?: unknown } | undefined;
  return () => {
    if (!outcome) {
      outcome = {};
      try {
        writer.cutsPieces = false;
        writer.writeLateValues();
        if (writer.tokens.length > 0) writer.pieces.push([end, pieceOf(writer.tokens)]);
      } catch (error) {
        outcome = { error };
      }
    }
    if ("error" in outcome) throw outcome.error;
  };
}
