// What a `// =>` comment in the docs becomes. This file is compiled and run with the blocks.

import { inspect, isDeepStrictEqual } from "node:util";

const reached = new Set<string>();

export function check(program: string, line: number, actual: unknown, claimed: unknown): void {
  reached.add(`${program}:${line}`);
  // Cloning drops classes, so that a page may write an instance as its fields.
  if (isDeepStrictEqual(structuredClone(actual), structuredClone(claimed))) return;
  console.error(`The claim on line ${line} is wrong. The value is`, inspect(actual, { depth: 9 }));
  process.exitCode = 1;
}

export function checkReached(program: string, lines: number[]): void {
  const missed = lines.filter((line) => !reached.has(`${program}:${line}`));
  if (missed.length > 0) throw new Error(`Claims were never reached, on lines ${missed.join()}.`);
}
