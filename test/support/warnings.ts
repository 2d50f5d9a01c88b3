import { onTestFinished, vi } from "vitest";

/** Collects the warnings of the driver and its executors until the running test ends. */
export function watchWarnings() {
  const spy = vi.spyOn(process.stderr, "write").mockReturnValue(true);
  onTestFinished(() => spy.mockRestore());
  return () => spy.mock.calls.flatMap(([text]) => String(text).match(/warning: .*/g) ?? []);
}
