import { fileURLToPath } from "node:url";
import { start } from "../support/command.js";

/** Runs `examples/<name>.ts` in a process of its own, and gives its exit code and output. */
export function runExample(name, ...args) {
  const cwd = fileURLToPath(new URL("../..", import.meta.url));
  const command = ["--import", "tsx", `examples/${name}.ts`, ...args];
  return start({ file: process.execPath, args: command, cwd }).ended;
}
