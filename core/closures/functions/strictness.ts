import { readFileSync } from "node:fs";
import type { Analysis } from "./analysis.js";
import { scriptOf, type Internals } from "./inspector.js";

const strictFiles = new Map<string, boolean>();

/** No API tells a function's mode, so it is worked out, and only where it could make a difference. */
export function isStrict(fn: Function, analysis: Analysis, internals: () => Internals): boolean {
  const { mode, form } = analysis;
  if (mode !== "matters") return mode === "either";
  if (form === "function" && Object.getPrototypeOf(fn) === Function.prototype)
    return !hasCaller(fn);
  if (internals().scopes.some(({ description }) => description === "Module")) return true;
  const file = scriptOf(internals())?.file ?? "";
  if (!/\.c?js$/.test(file)) return true;
  if (!strictFiles.has(file)) strictFiles.set(file, isStrictFile(file));
  return strictFiles.get(file)!;
}

function hasCaller(fn: Function): boolean {
  try {
    Reflect.get(fn, "caller");
    return true;
  } catch {
    return false;
  }
}

/** Also true of a file in module syntax that a loader turned into a script. */
function isStrictFile(file: string): boolean {
  try {
    return /^\s*(["']use strict["']|(import|export)[\s{*])/m.test(readFileSync(file, "utf8"));
  } catch {
    return true;
  }
}
