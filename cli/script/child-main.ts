import { Worker } from "node:worker_threads";
import { runHere } from "./run.js";

// The lifeline has a thread of its own, so it holds while the script keeps this one busy.
new Worker(new URL("lifeline.js", import.meta.url), { execArgv: [] }).unref();

const [script, ...args] = process.argv.slice(2);
await runHere(script, args);
