import { compileFunction } from "node:vm";

/** A function made from source, and the way to give its variables their values. */
export interface Made {
  readonly fn: Function;
  readonly assign: (position: number, value: unknown) => void;
}

export interface Recipe {
  readonly code: string;
  /** The names of its variables, joined by commas. */
  readonly variables: string;
  readonly strict: boolean;
  readonly name: string;
}

type Factory = () => [Function, Made["assign"]];

const MOST_KEPT = 10_000;
const LONGEST_LABEL = 60;
const factories = new Map<string, Factory>();

/** Functions made from one text share their compiled code, and so stay warm from task to task. */
export function makeFunction(recipe: Recipe): Made {
  const key = `${recipe.strict} ${recipe.variables} ${recipe.code}`;
  let factory = factories.get(key);
  if (!factory) {
    if (factories.size >= MOST_KEPT) factories.clear();
    factories.set(key, (factory = compile(recipe)));
  }
  const [fn, assign] = factory();
  if (typeof fn.name === "string" && fn.name !== recipe.name) {
    Object.defineProperty(fn, "name", { value: recipe.name });
  }
  return { fn, assign };
}

/** The variables become plain parameters of an enclosing function, so reading one costs no more. */
function compile({ code, variables, strict }: Recipe): Factory {
  const names = variables ? variables.split(",") : [];
  const cases = names.map((name, i) => `case ${i}: ${name} = arguments[1]; break;`).join(" ");
  const body =
    `${strict ? '"use strict"; ' : ""}return [\n${code},\n` +
    `function () { switch (arguments[0]) { ${cases} } }]`;
  return compileFunction(body, names, { filename: labelOf(code), lineOffset: -1 }) as Factory;
}

/** A stack trace names the code by its first words, and counts lines from there. */
function labelOf(code: string): string {
  const words = code.replace(/^\(\{?|\n\}?\)(\.method)?$/g, "").replace(/\s+/g, " ");
  return `<${words.length > LONGEST_LABEL ? `${words.slice(0, LONGEST_LABEL)}…` : words}>`;
}
