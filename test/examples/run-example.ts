import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";
import { start } from "../support/command.js";

const cwd = fileURLToPath(new URL("../..", import.meta.url));

function launch(name, args, env) {
  const command = ["--import", "tsx", `examples/${name}.ts`, ...args];
  return start({ file: process.execPath, args: command, cwd, env });
}

/** Runs `examples/<name>.ts` in a process of its own, and gives its exit code and output. */
export function runExample(name, ...args) {
  return launch(name, args).ended;
}

/** Starts an example that runs until it is stopped, which is with the running test at the latest. */
export function startExample(name, args, env) {
  const running = launch(name, args, env);
  onTestFinished(() => void running.child.kill("SIGKILL"));
  return running;
}
