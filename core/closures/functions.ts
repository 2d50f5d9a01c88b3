import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, isAbsolute, join } from "node:path";
import { isNative, sourceOf } from "../serialization/kinds.js";
import { Refusal } from "../serialization/refusal.js";
import { analyse, IMPORT_NAME, type Analysis, type FreeName } from "./analysis.js";
import { knownClassId } from "./class-ids.js";
import { exportNameOf, indexLazyNode, indexNode, indexOwnerOf } from "./exports.js";
import { isObject, isUserGlobal } from "./exports.js";
import { internalsOf, scriptOf, type Internals } from "./inspector.js";
import type { ExportName } from "./modules.js";

const require = createRequire(import.meta.url);

/** A variable that a function uses, and the value that it has now. */
export interface Variable extends FreeName {
  readonly value: unknown;
}

export interface SourceFunction {
  readonly by: "source";
  readonly analysis: Analysis;
  readonly variables: readonly Variable[];
  readonly isClass: boolean;
  readonly isLibrary: boolean;
  readonly strict: boolean;
}

/** How a function gets to an executor. */
export type Route =
  | { readonly by: "name"; readonly name: ExportName }
  | ({ readonly by: "binding" } & NonNullable<Internals["bound"]>)
  | { readonly by: "loader"; readonly loader: Loader }
  | SourceFunction;

/** A file's own `require` or `import()`. */
export class Loader {
  constructor(
    readonly kind: "require" | "import",
    readonly file: string,
  ) {}
}

const IMPORTERS = new Set([IMPORT_NAME, "__vite_ssr_dynamic_import__"]);

/** Asks the inspector as little as it can: nothing at all about a function with no free names. */
export function routeOf(fn: Function): Route {
  const named = (): Route | undefined => {
    const name = knownClassId(fn) ? undefined : exportNameOf(fn);
    return name && { by: "name", name };
  };
  const known = named();
  if (known) return known;
  if (isNative(fn)) return (indexNode(), named()) ?? boundRoute(fn) ?? lastResort(named);
  if (Reflect.get(fn, "cache") === require.cache) return requireRoute(fn as NodeJS.Require);

  const analysis = analyse(sourceOf(fn));
  const isClass = isClassLike(fn, analysis);
  let found: Internals | undefined;
  const internals = () => (found ??= internalsOf(fn));
  const variables = analysis.free.flatMap((free) => readVariable(free, internals()) ?? []);
  // A function that leans on nothing is the same when copied, whoever wrote it.
  const leans = isClass || variables.length > 0 || Object.keys(fn).length > 0;
  const isLibrary = leans && indexOwnerOf(scriptOf(internals()));
  const strict = isStrict(fn, analysis, internals);
  return named() ?? { by: "source", analysis, variables, isClass, isLibrary, strict };
}

function boundRoute(fn: Function): Route | undefined {
  const { bound } = internalsOf(fn);
  if (!bound) return undefined;
  // A package may export a bound function, and what it is bound to may not be able to travel.
  if (!isNative(bound.target)) indexOwnerOf(scriptOf(internalsOf(bound.target)));
  const name = exportNameOf(fn);
  return name ? { by: "name", name } : { by: "binding", ...bound };
}

function lastResort(named: () => Route | undefined): Route {
  indexLazyNode();
  const route = named();
  if (route) return route;
  throw new Refusal(
    "is a native function that no module is known to export. Import its module inside the task.",
  );
}

function requireRoute(fn: NodeJS.Require): Route {
  const folder = dirname(fn.resolve.paths("any")![0]);
  return { by: "loader", loader: new Loader("require", join(folder, "task.js")) };
}

/** Constructors written as functions count too, if they fill in `this` or have a prototype. */
function isClassLike(fn: Function, { form, assignsToThis }: Analysis): boolean {
  if (form !== "function") return form === "class";
  if (Object.getPrototypeOf(fn)[Symbol.toStringTag] || !isObject(fn.prototype)) return false;
  return (
    assignsToThis ||
    knownClassId(fn) !== undefined ||
    Object.getPrototypeOf(fn.prototype) !== Object.prototype ||
    Reflect.ownKeys(fn.prototype).some((key) => key !== "constructor")
  );
}

/** Undefined for a name that the executor's global object will answer, or nothing will. */
export function readVariable(free: FreeName, internals: Internals): Variable | undefined {
  const { name } = free;
  if (IMPORTERS.has(name)) {
    const file = scriptOf(internals)?.file ?? "";
    const value = new Loader("import", isAbsolute(file) ? file : join(process.cwd(), "task.js"));
    return { ...free, value };
  }
  const scope = internals.scopes.find(({ object }) => name in object)?.object;
  if (!scope && !isUserGlobal(name)) return undefined;
  return { ...free, value: readIfSet(scope ?? globalThis, name) };
}

/** A `const` that is not yet initialized reads as undefined in some engines, and throws in others. */
export function readIfSet(owner: object, name: string): unknown {
  try {
    return Reflect.get(owner, name);
  } catch (error) {
    if (error instanceof ReferenceError) return undefined;
    throw error;
  }
}

/** An ES module's namespace, or what a compiler, bundler or test runner puts in its place. */
export function isNamespace(value: unknown): value is object {
  if (typeof value !== "object" || value === null) return false;
  if (Reflect.get(value, Symbol.toStringTag) === "Module") return true;
  if (Object.hasOwn(value, "__esModule")) return true;
  if (!Object.hasOwn(value, "default")) return false;
  // esbuild's view of a CommonJS module: the module as `default`, and a getter for each export.
  const { default: main, ...rest } = Object.getOwnPropertyDescriptors(value);
  return !main.writable && Object.values(rest).every(({ get }) => get);
}

const strictFiles = new Map<string, boolean>();

function isStrict(fn: Function, { mode, form }: Analysis, internals: () => Internals): boolean {
  if (mode !== "matters") return mode === "either";
  if (form === "function" && Object.getPrototypeOf(fn) === Function.prototype) {
    try {
      // Only sloppy functions have a caller to read.
      return (void fn.caller, false);
    } catch {
      return true;
    }
  }
  if (internals().scopes.some(({ description }) => description === "Module")) return true;
  const script = scriptOf(internals());
  if (!script || script.isModule || !/\.c?js$/.test(script.file)) return true;
  if (!strictFiles.has(script.file)) strictFiles.set(script.file, isStrictFile(script.file));
  return strictFiles.get(script.file)!;
}

/** Also true of a file in module syntax that a loader turned into a script. */
function isStrictFile(file: string): boolean {
  try {
    return /^\s*(["']use strict["']|(import|export)\s)/m.test(readFileSync(file, "utf8"));
  } catch {
    return true;
  }
}
