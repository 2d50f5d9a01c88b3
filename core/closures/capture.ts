import { encodeTokens } from "../serialization/tokens.js";
import { ClosureWriter } from "./closure-writer.js";
import { Parcel, ParcelSource, pieceOf } from "./parcel.js";

let lastSerial = 0;

/** What a writer gathered besides tokens. Unlike the writer, it holds none of the user's values. */
type Findings = Pick<ClosureWriter, "modules" | "nested" | "pieces">;

interface Draft {
  readonly serial: number;
  readonly body: Uint8Array;
  readonly length: number;
  /** The writer itself only while it has variables to read again. */
  readonly findings: Findings | ClosureWriter;
}

/** A value as it was when `capture` was called. */
export class Capture extends ParcelSource {
  private state: Parcel | Draft | { error: unknown };

  constructor(value: unknown, role: string) {
    super();
    const writer = new ClosureWriter(role);
    writer.writeCaptured(value);
    const { tokens, modules, nested, pieces, unset } = writer;
    writer.tokens = [];
    const findings = unset.length > 0 ? writer : { modules, nested, pieces };
    this.state = {
      serial: ++lastSerial,
      body: encodeTokens(tokens),
      length: tokens.length,
      findings,
    };
  }

  /** Read it when a job starts: variables that were not yet initialized are then read again. */
  get parcel(): Parcel {
    if ("findings" in this.state) {
      try {
        this.state = seal(this.state);
      } catch (error) {
        this.state = { error };
      }
    }
    if ("error" in this.state) throw this.state.error;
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

function seal({ serial, body, length, findings }: Draft): Parcel {
  if (findings instanceof ClosureWriter) {
    // Late values continue the same run of tokens, so they share objects with the earlier ones.
    findings.writeLateValues();
    if (findings.tokens.length > 0) findings.pieces.push([length, pieceOf(findings.tokens)]);
  }
  const { modules, pieces } = findings;
  const nested = findings.nested.map((one) => (one instanceof Parcel ? one : one.parcel));
  const label = {
    serial,
    modules: [...modules.values()],
    nested: nested.map(({ id }) => id),
    pieces: pieces.map(([position, { id }]) => [position, id] as const),
  };
  return new Parcel(body, label, [...new Set([...nested, ...pieces.map(([, piece]) => piece)])]);
}
