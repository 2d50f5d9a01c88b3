import { join } from "node:path";
// With all of core in reach, the build need not cut what this uses of it into files of their own.
import "../index.js";
import { Redactor } from "../context/redactor.js";
import type { SparkContext } from "../context/spark-context.js";
import type { SparkListener } from "../driver/listener.js";
import type { Entry } from "./events/entries.js";
import { LogWriter } from "./events/log-writer.js";
import { recorder, startEntry } from "./events/recorder.js";
import type { UiSettings } from "./settings.js";
import { progressBar } from "./progress/bar.js";
import type { Output } from "./progress/output.js";
import type { Site } from "./server/listen.js";
import { serve } from "./server/serve.js";
import { AppState } from "./state/app-state.js";

/** The listeners that feed a context's progress bar, web UI and event log. */
export function watch(
  sc: SparkContext,
  { logFolder, limits, secretPattern }: UiSettings,
  output?: Output,
  site?: Site,
): SparkListener[] {
  const listeners = output ? [progressBar(output, site?.url)] : [];
  if (!site && !logFolder) return listeners;

  const redactor = new Redactor(sc.getConf().getAll(), secretPattern);
  const start = startEntry(sc, redactor);
  const state = site && new AppState(start, limits);
  const stopServing = state && serve(site.server, state);
  const log = logFolder ? new LogWriter(join(logFolder, `${sc.applicationId}.jsonl`), start) : null;
  const record = (entry: Entry) => {
    state?.apply(entry);
    log?.write(entry);
    if (entry.type === "end") stopServing?.();
  };
  return [...listeners, recorder(sc, redactor, record)];
}
