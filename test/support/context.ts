import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { SparkContext } from "firesteel";
import { afterAll, onTestFinished } from "vitest";

/** A context with real executors, stopped when the file or suite ends. */
export function suiteContext(conf = {}, master = "local[2]") {
  const sc = new SparkContext({ master, conf });
  afterAll(() => sc.stop());
  return sc;
}

/** A context of the running test's own. */
export function testContext(conf = {}, master = "local[2]") {
  const sc = new SparkContext({ master, conf });
  onTestFinished(() => sc.stop());
  return sc;
}

/** An empty folder, removed when the running test ends. */
export function tempFolder() {
  const folder = mkdtempSync(join(tmpdir(), "firesteel-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
