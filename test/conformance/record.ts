// Writes real Spark's answers to expected/. Arguments choose the families whose names hold them.
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { format, resolveConfig } from "prettier";
import { askSpark, families } from "./suite.js";

const words = process.argv.slice(2);
const chosen = families.filter(
  ({ name }) => words.length === 0 || words.some((word) => name.includes(word)),
);
if (chosen.length === 0) {
  throw new Error(`There is no such family. Choose from ${families.map(({ name }) => name)}.`);
}

for (const [{ name, answersFile }, answers] of await askSpark(chosen)) {
  const style = { ...(await resolveConfig(answersFile)), parser: "json" };
  mkdirSync(dirname(answersFile), { recursive: true });
  writeFileSync(answersFile, await format(JSON.stringify(answers), style));
  console.log(`${name}: ${Object.keys(answers).length} answers`);
}
