import { compileFunction } from "node:vm";
import { Reader } from "../serialization/reader.js";
import { damaged, Tag, type Token } from "../serialization/tokens.js";
import type { Property } from "../serialization/writer.js";
import { ownClasses, registerClass, setClassFailure } from "./class-ids.js";
import { importedValue, loaderAt } from "./modules.js";

/** A function made from source, and the way to give its variables their values. */
interface Made {
  readonly fn: Function;
  readonly assign: (position: number, value: unknown) => void;
}

/** The one copy of a class in this process. */
interface Resident extends Made {
  /** The serial of the capture that its variables and statics come from. */
  serial: number;
  /** The running task captured it, so an older capture must not take it back in time. */
  claimed: boolean;
}

export const residents = new Map<string, Resident>();
const symbols = new Map<number, symbol>();

/** Whether the values in a capture replace those that a class here already has. */
export type Authority = "task" | "table" | "none";

export class ClosureReader extends Reader {
  private readonly assigners = new Map<unknown, Made["assign"]>();

  constructor(
    tokens: readonly Token[],
    private readonly deliveries: readonly unknown[],
    private readonly serial: number,
    private readonly authority: Authority,
  ) {
    super(tokens, []);
  }

  /** The value, then any variables that were initialized after it was captured. */
  readAll(): unknown {
    const value = this.readWhole();
    while (this.position < this.tokens.length) {
      const assign = this.assigners.get(this.readWhole());
      const position = this.next() as number;
      const late = this.readWhole();
      assign?.(position, late);
    }
    return value;
  }

  protected readPrototype(): object {
    return this.readIngredient() as object;
  }

  protected readOther(tag: number): unknown {
    if (tag === Tag.UniqueSymbol) return this.readSymbol();
    const slot = this.reserve();
    switch (tag) {
      case Tag.Function:
        return this.readFunction(slot);
      case Tag.Bound:
        return this.readBound(slot);
      case Tag.Export:
        return this.keep(slot, importedValue(JSON.parse(this.readString())));
      case Tag.Member:
        return this.keep(slot, Reflect.get(this.readIngredient() as object, this.read() as string));
      case Tag.Parcel:
        return this.keep(slot, this.deliveries[this.next() as number]);
      case Tag.Loader: {
        const kind = this.next() as "require" | "import";
        return this.keep(slot, loaderAt(this.readString(), kind));
      }
      case Tag.Revived:
        return this.keep(slot, (this.readWhole() as Function)(this.readWhole()));
      default:
        throw damaged();
    }
  }

  private readSymbol(): unknown {
    const id = this.next() as number | string;
    const description = this.read() as string | undefined;
    if (typeof id === "string") return importedValue(JSON.parse(id));
    if (!symbols.has(id)) symbols.set(id, Symbol(description));
    return symbols.get(id);
  }

  private readBound(slot: number): Function {
    const length = this.next() as number;
    const self = this.readIngredient();
    const target = this.readIngredient() as Function;
    const args = Array.from({ length }, () => this.readIngredient());
    const bound = this.keep(slot, Function.prototype.bind.call(target, self, ...args));
    this.contents(() => define(bound, this.readProperties()));
    return bound;
  }

  private readFunction(slot: number): Function {
    const classId = this.next() as string | null;
    const strict = this.next() as boolean;
    const names = this.readString();
    const code = this.readString();
    const name = this.readString();
    const make = () => instantiate(code, names, strict, name);
    const { fn, assign, current } = classId
      ? this.residentClass(classId, make)
      : { ...make(), current: true };
    this.keep(slot, fn);
    if (current) this.assigners.set(fn, assign);
    this.contents(() => {
      const count = names ? names.split(",").length : 0;
      const values = Array.from({ length: count }, () => this.read());
      const own = this.readProperties();
      const lineage = classId
        ? { parents: [this.read(), this.read()], methods: this.readProperties() }
        : undefined;
      if (!current) return;
      values.forEach((value, position) => assign(position, value));
      define(fn, own);
      if (!lineage) return;
      [fn, fn.prototype].forEach((child, i) => {
        const parent = lineage.parents[i] as object | null | undefined;
        if (parent !== undefined) Object.setPrototypeOf(child, parent);
      });
      define(fn.prototype, lineage.methods);
      setClassFailure(classId!, undefined);
    });
    return fn;
  }

  /** `current` says whether the class takes its values from this capture. */
  private residentClass(id: string, make: () => Made): Made & { current: boolean } {
    const original = ownClasses.get(id);
    if (original) return { fn: original, assign: () => {}, current: false };
    let resident = residents.get(id);
    const { authority, serial } = this;
    const current =
      !resident ||
      resident.serial < 0 ||
      (authority !== "none" &&
        (!resident.claimed || (authority === "task" && serial >= resident.serial)));
    if (!resident) {
      residents.set(id, (resident = { ...make(), serial: -1, claimed: false }));
      registerClass(id, resident.fn);
    }
    if (current) Object.assign(resident, { serial, claimed: authority === "task" });
    return { ...resident, current };
  }
}

/** Properties stay configurable, since a class is given new values with each task. */
function define(owner: object, properties: Property[]): void {
  for (const [key, property] of properties) {
    Object.defineProperty(owner, key, { ...property, configurable: true });
  }
}

type Factory = () => [Function, Made["assign"]];

const MOST_KEPT = 10_000;
const factories = new Map<string, Factory>();

function instantiate(code: string, names: string, strict: boolean, name: string): Made {
  const key = `${strict} ${names} ${code}`;
  let factory = factories.get(key);
  if (!factory) {
    if (factories.size >= MOST_KEPT) factories.clear();
    factories.set(key, (factory = compile(code, names ? names.split(",") : [], strict)));
  }
  const [fn, assign] = factory();
  if (typeof fn.name === "string" && fn.name !== name)
    Object.defineProperty(fn, "name", { value: name });
  return { fn, assign };
}

/** The variables become plain parameters of an enclosing function, so reading one costs no more. */
function compile(code: string, names: string[], strict: boolean): Factory {
  const cases = names.map((name, i) => `case ${i}: ${name} = arguments[1]; break;`).join(" ");
  const body =
    `${strict ? '"use strict"; ' : ""}return [\n${code},\n` +
    `function () { switch (arguments[0]) { ${cases} } }]`;
  // A stack trace names the code by its first words, and counts lines from there.
  const words = code.replace(/\s+/g, " ").slice(1, -2);
  const filename = `<shipped: ${words.length > 60 ? `${words.slice(0, 60)}…` : words}>`;
  return compileFunction(body, names, { filename, lineOffset: -1, columnOffset: 0 }) as Factory;
}
