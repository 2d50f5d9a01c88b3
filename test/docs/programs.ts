import { transformSync } from "esbuild";

const BLOCK = /^```(?:ts|typescript)( no-run)?\n(.*?)^```$/gms;
const IMPORT = /^import (?:([^;]*?) from )?("[^"]+");/gm;
const CLAIM = /\/\/ => (.*(?:\n *\/\/ {2}.*|\n *\/\/ [\]})].*)*)/;

/** The TypeScript modules that a page's blocks make, with all code on the line where the page has it. */
export function programsOf(page: string): string[] {
  const programs = [];
  let current;
  for (const { 1: noRun, 2: code, index } of page.matchAll(BLOCK)) {
    const starts = /new SparkContext\(|SparkContext\.getOrCreate\(/.test(code);
    const program = starts || !current ? [] : current;
    if (program.length === 0) programs.push(program);
    program.push({ code, starts, runs: !noRun, line: lineCount(page.slice(0, index)) + 1 });
    if (!noRun) current = /^await sc\.stop\(\)/m.test(code) ? undefined : program;
  }
  return programs.map(moduleOf);
}

/** Each block is nested in the one before, so that it may use or redeclare its names. */
function moduleOf(blocks): string {
  const imports = new Set(['import * as claims from "./claims.js";']);
  const claimed = [];
  let body = "";
  for (const { code, runs, line } of blocks) {
    const statements = code.replace(IMPORT, (whole, names, from) => {
      for (const one of importsOf(whole, names, from)) imports.add(one);
      return lineBreaksOf(whole);
    });
    body += "\n".repeat(line - 1 - lineCount(body));
    body += runs
      ? `{\n${withClaims(statements, line, claimed)}`
      : `void (async () => {\n${statements}});`;
  }
  const needsContext = !blocks[0].starts && blocks.some(({ code }) => /\bsc\b/.test(code));
  return [
    ...imports,
    needsContext ? 'await using sc = new (await import("firesteel")).SparkContext();' : "",
    body,
    "}".repeat(blocks.filter(({ runs }) => runs).length),
    `claims.checkReached(import.meta.url, [${claimed.join()}]);`,
  ].join("");
}

/** One statement for each name, so that two blocks may import the same. */
function importsOf(whole, names, from): string[] {
  const [, type, list] = /^(type )?\{(.*)\}$/s.exec(names ?? "") ?? [];
  if (!list) return [whole];
  const each = list.split(",").map((name) => name.trim());
  return each.filter(Boolean).map((name) => `import { ${type ?? ""}${name} } from ${from};`);
}

/** Turns each claim into a check, and adds its line to `claimed`. */
function withClaims(code: string, firstLine: number, claimed: number[]): string {
  for (let claim; (claim = CLAIM.exec(code));) {
    const before = code.slice(0, claim.index);
    const line = firstLine + lineCount(before) - 1;
    const statement = lastStatementOf(before);
    const declared = /^\s*(?:const|let) (\w+)/.exec(statement)?.[1];
    const value = declared ?? statement.replace(/^\s*console\.log\b/, "").replace(/;(\s*)$/, "$1");
    const expected = claim[1].replace(/^ *\/\//gm, "");
    code =
      (declared ? before : before.slice(0, -statement.length)) +
      `claims.check(import.meta.url, ${line}, ${value}, ${expected});` +
      code.slice(claim.index + claim[0].length);
    claimed.push(line);
  }
  return code;
}

/** The fewest last lines that parse. */
function lastStatementOf(code: string): string {
  const lines = code.split("\n");
  for (let count = 1; count <= lines.length; count++) {
    const tail = lines.slice(-count).join("\n");
    if (tail.trim() && parses(tail)) return tail;
  }
  throw new Error(`A claim must follow a whole statement:\n${code}`);
}

function parses(code: string): boolean {
  try {
    return Boolean(transformSync(code, { loader: "ts" }));
  } catch {
    return false;
  }
}

const lineBreaksOf = (text: string) => text.replace(/[^\n]/g, "");
const lineCount = (text: string) => lineBreaksOf(text).length + 1;
