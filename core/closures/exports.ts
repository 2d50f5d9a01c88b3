import { readFileSync } from "node:fs";
import { builtinModules, createRequire } from "node:module";
import { join, relative, sep } from "node:path";
import { types } from "node:util";
import { ownNameOf } from "./by-name.js";
import { knownScripts, type Script } from "./inspector.js";
import { exportsOfFile, OWN_FOLDER } from "./modules.js";
import type { ExportName, ModuleName, PackageModule } from "./modules.js";

const require = createRequire(import.meta.url);

/** What Node and installed packages export, by identity. It grows as their functions are met. */
const objects = new WeakMap<object, ExportName>();
const symbols = new Map<symbol, ExportName>();
const indexed = new Set<string>();

const DEEPEST_EXPORT = 3;
const MOST_NESTED_KEYS = 1000;

/** The name of a value that is registered, or exported by a module that has been indexed. */
export function exportNameOf(value: object | symbol): ExportName | undefined {
  if (typeof value === "symbol") return symbols.get(value);
  const own = ownNameOf(value);
  return own
    ? { module: { from: "registry", file: own.file }, path: [own.key] }
    : objects.get(value);
}

export function isNodeExport(value: object): boolean {
  const from = objects.get(value)?.module.from;
  return from === "node" || from === "global";
}

/** Node's own globals that, like a program's, are enumerable. */
const ENUMERABLE_GLOBALS =
  /^(global|(set|clear)(Immediate|Interval|Timeout)|queueMicrotask|structuredClone|atob|btoa|performance|fetch|crypto|navigator|(local|session)Storage)$/;

/** True for a global that the program or the REPL made, which an executor will not have. */
export function isUserGlobal(name: string): boolean {
  const descriptor = Object.getOwnPropertyDescriptor(globalThis, name);
  if (!descriptor || ENUMERABLE_GLOBALS.test(name)) return false;
  return (
    descriptor.enumerable || (builtinModules.includes(name) && !/^(console|process)$/.test(name))
  );
}

let nodeModulesSeen = 0;

/** Indexes the globals, and those of Node's modules that are loaded. */
export function indexNode(): void {
  const list: string[] = Reflect.get(process, "moduleLoadList") ?? [];
  if (once("global")) {
    const names = Object.getOwnPropertyNames(globalThis).filter((name) => !isUserGlobal(name));
    index({ from: "global" }, globalThis, names);
  }
  for (const line of list.slice(nodeModulesSeen)) {
    const name = line.replace("NativeModule ", "");
    if (builtinModules.includes(name) && !name.startsWith("_")) indexNodeModule(name);
  }
  nodeModulesSeen = list.length;
  indexNodeModule("process");
}

function indexNodeModule(name: string): void {
  if (once(`node:${name}`)) index({ from: "node", name }, require(`node:${name}`));
}

/** Indexes what Node makes only on demand. Reading it all would load it all, so this comes last. */
export function indexLazyNode(): void {
  if (!once("lazy")) return;
  for (const name of ["fs/promises", "dns/promises", "stream/promises", "timers/promises"]) {
    indexNodeModule(name);
  }
  indexNode();
  for (const name of ["crypto", "performance", "TextEncoder", "TextDecoder", "AbortController"]) {
    index({ from: "global" }, globalThis, [name], true);
  }
}

/** Indexes the package that holds a script. Returns false for the user's own code. */
export function indexOwnerOf(script: Script | undefined): boolean {
  if (!script) return false;
  if (script.file.startsWith("node:")) return (indexLazyNode(), true);
  if (script.file.startsWith(OWN_FOLDER)) {
    indexFile(script.file, { from: "firesteel", file: portable(OWN_FOLDER, script.file) });
    return true;
  }
  const match = /^(.*)[\\/]node_modules[\\/]((?:@[^\\/]+[\\/])?[^\\/.][^\\/]*)[\\/]/.exec(
    script.file,
  );
  if (!match) return false;
  if (once(`script:${script.id}`))
    indexPackage(match[0], match[2].replace(sep, "/"), match[1], script);
  return true;
}

/** Entry points come first, so that a value is known by its public name if it has one. */
function indexPackage(folder: string, name: string, near: string, script: Script): void {
  const moduleOf = ({ file, isModule }: Script): PackageModule => {
    return { from: "package", name, file: portable(folder, file), isModule, near };
  };
  const isEntry = entryPoints(folder);
  const entries = [...knownScripts()].filter(
    ({ file }) => file.startsWith(folder) && isEntry(portable(folder, file)),
  );
  // An entry point loads its parts, so it was compiled before any of them that is an entry too.
  entries.sort((a, b) => Number(a.id) - Number(b.id));
  for (const entry of entries) indexFile(entry.file, moduleOf(entry));
  const entry = entries.find(({ isModule }) => isModule === script.isModule);
  indexFile(script.file, { ...moduleOf(script), entry: entry && moduleOf(entry) });
}

function entryPoints(folder: string): (file: string) => boolean {
  let manifest: { exports?: unknown; main?: string } = {};
  try {
    manifest = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  } catch {
    // Node, too, takes such a package to start at its index file.
  }
  const targets = (field: unknown): string[] =>
    typeof field === "string" ? [field] : Object.values(field ?? {}).flatMap(targets);
  const patterns = targets(manifest.exports ?? manifest.main ?? "index").map((target) =>
    target
      .replace(/^\.\/|\/$/g, "")
      .replace(/[^\w*]/g, "\\$&")
      .replaceAll("*", ".*"),
  );
  const pattern = new RegExp(`^(${patterns.join("|")})((/index)?\\.[cm]?js)?$`);
  return (file) => pattern.test(file);
}

function indexFile(file: string, module: ModuleName): void {
  const isModule = module.from !== "package" || module.isModule;
  if (!once(file) || !(isModule || require.cache[file])) return;
  let exports: unknown;
  try {
    exports = exportsOfFile(file, isModule);
  } catch {
    // A module with a top-level await cannot be read here. Its functions travel by value.
    return;
  }
  index(module, exports, undefined, true);
}

/** Breadth first, so the shortest path wins. Getters are read only on modules, where they are exports. */
function index(module: ModuleName, root: unknown, rootKeys?: string[], readGetters = false): void {
  const queue = [{ value: root, path: [] as string[] }];
  const visited = new Set<unknown>();
  for (const { value, path } of queue) {
    if (typeof value === "symbol" && !symbols.has(value)) symbols.set(value, { module, path });
    if (!isObject(value) || visited.has(value) || isBulkData(value, module)) continue;
    visited.add(value);
    if (objects.has(value) && path.length > 0) continue;
    if (!objects.has(value)) objects.set(value, { module, path });
    if (path.length === DEEPEST_EXPORT || types.isProxy(value)) continue;
    const keys = (value === root && rootKeys) || Object.getOwnPropertyNames(value);
    if (path.length > 0 && keys.length > MOST_NESTED_KEYS) continue;
    const getters = readGetters && (value === root || Object.hasOwn(value, "__esModule"));
    for (const key of keys) {
      if (module.from === "node" && PROGRAM_STATE.test(key)) continue;
      const member = peek(value, key, getters);
      const wanted = path.length === 0 || typeof member === "function" || hasMethods(member);
      if (wanted) queue.push({ value: member, path: [...path, key] });
    }
  }
}

/** Places where Node keeps things of the program's, which an executor does not share. */
const PROGRAM_STATE = /^(_|mainModule$)/;

function peek(owner: object, key: string, readGetter: boolean): unknown {
  try {
    return readGetter
      ? Reflect.get(owner, key)
      : Object.getOwnPropertyDescriptor(owner, key)?.value;
  } catch {
    return undefined;
  }
}

/** Node's lists, such as `process.argv`, describe this process, so they are copied. */
function isBulkData(value: object, module: ModuleName): boolean {
  return ArrayBuffer.isView(value) || (Array.isArray(value) && module.from === "node");
}

function hasMethods(value: unknown): boolean {
  if (!isObject(value) || Array.isArray(value) || ArrayBuffer.isView(value)) return false;
  const keys = types.isProxy(value) ? [] : Object.getOwnPropertyNames(value);
  return keys.some((key) => key === "__esModule" || typeof peek(value, key, false) === "function");
}

export function isObject(value: unknown): value is object {
  return typeof value === "function" || (typeof value === "object" && value !== null);
}

function portable(folder: string, file: string): string {
  return relative(folder, file).replaceAll(sep, "/");
}

function once(key: string): boolean {
  return indexed.size < indexed.add(key).size;
}
