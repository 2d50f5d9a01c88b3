import { decodeTokens, type Token } from "../serialization/tokens.js";
import { stopNumberingClasses } from "./classes/ids.js";
import type { Provenance } from "./classes/residents.js";
import { ClosureReader } from "./closure-reader.js";
import { preload } from "./libraries/modules.js";
import { unwrap, type Label } from "./parcel.js";

/** A parcel that has arrived on an executor. */
export interface Delivery<T = unknown> {
  /** Makes fresh copies of the value and of all that it uses. */
  open(): T;
  /** The value, opened once in this process. */
  shared(): T;
}

export class Arrival implements Delivery {
  private readonly label: Label;
  private readonly body: Uint8Array;
  private tokens: Token[] | undefined;
  private opened: { value: unknown } | undefined;
  private nested: Arrival[] = [];
  private pieces: Arrival[] = [];
  private ready: Promise<void> | undefined;

  constructor(bytes: Uint8Array) {
    ({ label: this.label, body: this.body } = unwrap(bytes));
  }

  /** Links the parcels that it needs, which from then on outlive being dropped, and imports. */
  prepare(find: (id: number) => Arrival): Promise<void> {
    if (this.ready) return this.ready;
    const { modules, nested, pieces } = this.label;
    this.nested = nested.map(find);
    this.pieces = pieces.map(([, id]) => find(id));
    const needs = this.nested.map((need) => need.prepare(find));
    const load = async () => {
      for (const module of modules) await preload(module);
      await Promise.all(needs);
    };
    return (this.ready = load());
  }

  open(): unknown {
    return this.read({ from: "task", serial: this.label.serial });
  }

  shared(): unknown {
    if (!this.opened) {
      this.opened = { value: this.read({ from: "shared value" }) };
      this.tokens = undefined;
    }
    return this.opened.value;
  }

  read(provenance: Provenance): unknown {
    return new ClosureReader(this.allTokens(), this.nested, provenance).readAll();
  }

  private allTokens(): Token[] {
    const own = (this.tokens ??= decodeTokens(this.body));
    if (this.pieces.length === 0) return own;
    const ends = this.label.pieces.map(([position]) => position);
    const runs = this.pieces.flatMap((piece, i) => [
      own.slice(ends[i - 1], ends[i]),
      piece.allTokens(),
    ]);
    return ([] as Token[]).concat(...runs, own.slice(ends.at(-1)));
  }
}

/** The parcels that an executor has been sent. */
export class ParcelStore {
  private readonly arrivals = new Map<number, Arrival>();

  constructor() {
    stopNumberingClasses();
  }

  /** The store keeps `bytes`, so they must not be changed afterwards. */
  add(id: number, bytes: Uint8Array): void {
    if (!this.arrivals.has(id)) this.arrivals.set(id, new Arrival(bytes));
  }

  drop(id: number): void {
    this.arrivals.delete(id);
  }

  /** Imports whatever the parcel and its needs name, after which opening them is synchronous. */
  async receive(id: number): Promise<Delivery> {
    const arrival = this.find(id);
    await arrival.prepare((need) => this.find(need));
    return arrival;
  }

  private find(id: number): Arrival {
    const arrival = this.arrivals.get(id);
    if (!arrival) throw new Error(`Parcel ${id} has not reached this executor.`);
    return arrival;
  }
}
