import { types } from "node:util";
import { ancestryOf } from "../serialization/kinds.js";
import { onlyKeys, ownProperties, type Property } from "../serialization/properties.js";
import { Refusal } from "../serialization/refusal.js";
import { Tag } from "../serialization/tokens.js";
import { Writer } from "../serialization/writer.js";
import { warn } from "../support/warn.js";

import { numberClass, ownerOf } from "./classes/ids.js";
import { checkInstance, errorProperties, errorPrototype } from "./classes/instances.js";
import type { Analysis } from "./functions/analysis.js";
import { internalsOf } from "./functions/inspector.js";
import { declares, extraProperties, unusualParent } from "./functions/properties.js";
import { routeOf, type Route, type SourceFunction } from "./functions/route.js";
import { isModuleObject, isNamespace, isUnset, readIfSet } from "./functions/variables.js";
import { readVariable, writtenName, type Variable } from "./functions/variables.js";
import { isShippable, ship, type Shipping } from "./hook.js";
import { exportNameOf } from "./libraries/exports.js";
import { Loader, type ExportName, type ModuleName } from "./libraries/modules.js";
import { indexLazyNode } from "./libraries/node.js";
import { authorOf } from "./libraries/packages.js";
import { Parcel, pieceOf } from "./parcel.js";

/** Something that has a parcel, or will have by the time a job starts. */
export abstract class ParcelSource {
  abstract get parcel(): Parcel;
}

/** A variable that read as undefined, perhaps because its declaration has yet to run. */
interface Unset {
  readonly fn: Function;
  readonly variable: Variable;
  readonly position: number;
}

/** A variable's value of this many bytes or more becomes a parcel of its own. */
const LARGE = 64 << 10;
const BYTES_PER_TOKEN = 4;
/** Longer arrays are not searched for extra fields, since that means listing every index. */
const SHORT_ARRAY = 64;

const symbolIds = new Map<symbol, number>();
const warned = new Set<string>();

/** Flattens any value, functions included. `ClosureReader` mirrors it. */
export class ClosureWriter extends Writer {
  readonly modules = new Map<string, ModuleName>();
  readonly nested: (Parcel | ParcelSource)[] = [];
  readonly pieces: [position: number, piece: Parcel][] = [];
  readonly unset: Unset[] = [];
  cutsPieces = true;
  private readonly routes = new Map<Function, Route>();
  private readonly reviving = new Set<object>();

  constructor(private readonly role: string) {
    super(new Map());
  }

  /** Appends the values that unset variables have gained since they were read. */
  writeLateValues(): void {
    for (const { fn, variable, position } of this.unset) {
      const now = readVariable(variable, internalsOf(fn));
      if (!now || isUnset(now)) continue;
      this.writeWhole(fn);
      this.tokens.push(position);
      this.writeWhole(this.narrow(now), { variable: now.name });
    }
  }

  protected override writeSeen(value: object, index: number): void {
    if (this.reviving.has(value)) throw new Refusal("is part of its own state, and cannot travel.");
    super.writeSeen(value, index);
  }

  protected writePrototype(prototype: object): void {
    this.writeIngredient("constructor", prototype);
  }

  protected writeUniqueSymbol(symbol: symbol): void {
    const name = exportNameOf(symbol);
    if (!symbolIds.has(symbol)) symbolIds.set(symbol, symbolIds.size);
    this.tokens.push(Tag.UniqueSymbol, name ? this.mention(name) : symbolIds.get(symbol));
    this.write(symbol.description);
  }

  protected writeObject(value: object): void {
    if (typeof value === "function") return this.writeFunction(value);
    if (this.writeIfExported(value)) return;
    const prototype: object | null = Object.getPrototypeOf(value);
    if (prototype === Array.prototype && isBareArray(value as unknown[])) {
      return this.writeArray(value as unknown[]);
    }
    const keys = prototype === Object.prototype && !types.isProxy(value) && dataKeys(value);
    if (keys) return this.writeFields(value, prototype, keys);
    if (value instanceof Parcel || value instanceof ParcelSource) {
      return void this.tokens.push(Tag.Parcel, this.nested.push(value) - 1);
    }
    if (value instanceof Loader) return this.writeLoader(value);
    if (isShippable(value) && !ownerOf(value)) return this.writeRevived(value, value[ship]());
    if (isModuleObject(value)) {
      const members = this.pick(value, Object.keys(value));
      return this.writeFields(members, Object.prototype, Object.keys(members));
    }
    const owner = ownerOf(value);
    if (!owner) return this.writeData(value, prototype);
    // Whatever it looks like, a function whose prototype is in use is a class.
    if (!exportNameOf(owner) && authorOf(owner) === "user") numberClass(owner);
    this.writeMember(owner, "prototype");
  }

  private writeData(value: object, prototype: object | null): void {
    const ancestry = ancestryOf(prototype);
    const { kind, custom } = ancestry;
    if (kind.isError) {
      const kept = errorPrototype(ancestry, prototype!);
      return this.writeDescribed(value, kept, errorProperties(value, kept));
    }
    const bare = kind.indexed && custom.length === 0 && kind.name !== "Array";
    const properties = bare ? [] : ownProperties(value, kind);
    // An object that a library exports gives itself away by its methods, or by its class.
    for (const [, own] of properties) this.lookInto(own.value);
    if (this.writeIfExported(value)) return;
    try {
      if (types.isProxy(value)) throw new Refusal(PROXY);
      checkInstance(value, ancestry);
    } catch (error) {
      indexLazyNode();
      if (this.writeIfExported(value)) return;
      throw error;
    }
    if (custom.length > 0 && this.writeIfExported(value)) return;
    // The reader assigns plain fields, which would reach an inherited setter of the same name.
    const shadows = custom.length > 0 && properties.some(([key]) => key in prototype!);
    if (Object.isExtensible(value) && properties.every(isOrdinary) && !shadows) {
      this.writeFields(
        value,
        prototype,
        properties.map(([key]) => key as string),
      );
    } else this.writeDescribed(value, prototype, properties);
  }

  private writeIfExported(value: object): boolean {
    const name = exportNameOf(value);
    if (name) this.tokens.push(Tag.Export, this.mention(name));
    return name !== undefined;
  }

  private mention(name: ExportName): string {
    this.modules.set(JSON.stringify(name.module), name.module);
    return JSON.stringify(name);
  }

  private writeLoader({ kind, file }: Loader): void {
    this.tokens.push(Tag.Loader, kind, file);
  }

  private writeMember(owner: object, key: string | symbol): void {
    this.tokens.push(Tag.Member);
    this.writeIngredient(undefined, owner);
    this.write(key);
  }

  private writeRevived(value: object, shipping: Shipping): void {
    if ("refuse" in shipping) throw new Refusal(shipping.refuse);
    this.tokens.push(Tag.Revived);
    this.reviving.add(value);
    this.writeWhole(shipping.revive);
    this.writeWhole(shipping.state);
    this.reviving.delete(value);
  }

  private routeOf(fn: Function): Route {
    let route = this.routes.get(fn);
    if (!route) this.routes.set(fn, (route = routeOf(fn)));
    return route;
  }

  /** Indexes a function's library, if it has one. A refusal is left for when the path is known. */
  private lookInto(value: unknown): void {
    try {
      if (typeof value === "function" && !types.isProxy(value)) this.routeOf(value);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
    }
  }

  private writeFunction(fn: Function): void {
    if (types.isProxy(fn) && !exportNameOf(fn)) throw new Refusal(PROXY);
    const route = this.routeOf(fn);
    if (route.by === "name") this.tokens.push(Tag.Export, this.mention(route.name));
    else if (route.by === "loader") this.writeLoader(route.loader);
    else if (route.by === "source") this.writeSource(fn, route);
    else {
      const { target, self, args } = route.binding;
      this.tokens.push(Tag.Bound, args.length);
      this.writeIngredient({ variable: "this" }, self);
      this.writeIngredient(undefined, target);
      args.forEach((arg, i) => this.writeIngredient({ variable: `arguments[${i}]` }, arg));
      this.contents(() => this.writeFurnishings(fn));
    }
  }

  private writeSource(fn: Function, route: SourceFunction): void {
    const { analysis, variables, isClass } = route;
    if (analysis.obstacle) throw new Refusal(analysis.obstacle);
    if (analysis.needsHome) return this.writeMember(...this.homeOf(fn));
    if (route.author === "user") this.warnOfAssignments(route);
    this.tokens.push(Tag.Function, isClass ? numberClass(fn) : null, route.strict);
    this.tokens.push(variables.map(({ name }) => name).join());
    this.write(analysis.code);
    this.write(typeof fn.name === "string" ? fn.name : "");
    this.contents(() => {
      this.writeVariables(fn, variables);
      this.writeFurnishings(fn, analysis);
      if (isClass) this.writeFurnishings(fn.prototype, analysis);
    });
  }

  private writeFurnishings(owner: object, analysis?: Analysis): void {
    this.writeAt("__proto__", unusualParent(owner));
    this.writeProperties(extraProperties(owner, analysis));
  }

  /** Where a method that cannot leave its class is found, among the objects met so far. */
  private homeOf(method: Function): [home: object, key: string | symbol] {
    for (const met of this.seen!.keys()) {
      for (let home = met; home; home = Object.getPrototypeOf(home)) {
        if (typeof home !== "function" && !ownerOf(home)) continue;
        const key = Reflect.ownKeys(home).find(
          (key) => Object.getOwnPropertyDescriptor(home, key)!.value === method,
        );
        const type = typeof home === "function" ? home : ownerOf(home)!;
        const route = key === undefined ? undefined : this.routeOf(type);
        if (route?.by === "name" || (route?.by === "source" && declares(route.analysis, method))) {
          return [home, key!];
        }
      }
    }
    throw new Refusal(
      "is a method that uses `super` or a #private name, and works only inside its class. " +
        "Call it on its object instead: `(x) => object.method(x)`.",
    );
  }

  private writeVariables(fn: Function, variables: readonly Variable[]): void {
    this.tokens.push(variables.length);
    // Functions first: they show which of the other values are a library's.
    for (const { value } of variables) this.lookInto(value);
    variables.forEach((variable, position) => {
      if (isUnset(variable)) this.unset.push({ fn, variable, position });
      const start = this.tokens.length;
      const { bulk } = this;
      const pieces = this.pieces.length;
      this.writeAt({ variable: writtenName(variable) }, this.narrow(variable));
      const size = this.bulk - bulk + (this.tokens.length - start) * BYTES_PER_TOKEN;
      if (size >= LARGE && this.cutsPieces && this.pieces.length === pieces) {
        this.pieces.push([start, pieceOf(this.tokens.splice(start))]);
      }
    });
  }

  /** Of a module, only the members that the function reads. */
  private narrow({ value, members }: Variable): unknown {
    if (!members || !isNamespace(value)) return value;
    const picked = this.pick(value, members);
    return exportNameOf(value) ? value : picked;
  }

  private pick(namespace: object, keys: readonly string[]): object {
    const entries = keys.map((key) => [key, readIfSet(namespace, key)]);
    for (const [, member] of entries) this.lookInto(member);
    return Object.fromEntries(entries);
  }

  private warnOfAssignments({ analysis, variables }: SourceFunction): void {
    const names = variables.filter(({ assigned }) => assigned).map(({ name }) => `\`${name}\``);
    if (names.length === 0 || warned.has(analysis.code)) return;
    warned.add(analysis.code);
    warn(
      `${this.role} assigns to ${names.join(", ")}, of which each task has its own copy, so ` +
        "the driver will not see the change. To count or gather across tasks, use an accumulator.",
    );
  }
}

const PROXY = "is a Proxy, whose behaviour cannot be copied. Use the object behind it.";

function isBareArray(array: unknown[]): boolean {
  if (array.length > SHORT_ARRAY) return true;
  const last = Object.keys(array).at(-1);
  return Object.isExtensible(array) && (last === undefined || Number(last) < array.length);
}

function isOrdinary([key, { enumerable, writable, configurable }]: Property): boolean {
  return typeof key === "string" && Boolean(enumerable && writable && configurable);
}

/** The keys of an object that has nothing but ordinary properties, none of them a function. */
function dataKeys(value: object): string[] | undefined {
  const keys = Object.isExtensible(value) ? onlyKeys(value) : undefined;
  for (const key of keys ?? []) {
    const { value: field, writable } = Object.getOwnPropertyDescriptor(value, key)!;
    if (!writable || typeof field === "function") return undefined;
  }
  return keys;
}
