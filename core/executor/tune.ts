import { setFlagsFromString } from "node:v8";
import { installQuickSplit } from "./split.js";

/** Fits an executor's process to the code that Spark-style programs are made of. */
export function tuneProcess(): void {
  // By default, a function such as `([a, m], [b, n]) => …` is too long to be inlined into its loop.
  setFlagsFromString("--max-inlined-bytecode-size=700");
  setFlagsFromString("--max-inlined-bytecode-size-cumulative=1500");
  installQuickSplit();
}
