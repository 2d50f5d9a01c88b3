// The part of the UI that every context loads. It does what cannot wait, and loads the rest if needed.
import type { RequestListener } from "node:http";
import type { SparkContext } from "../context/spark-context.js";
import type { SparkListener } from "../driver/listener.js";
import { messageOf } from "../support/errors.js";
import { warn } from "../support/warn.js";
import { watchOutput } from "./progress/output.js";
import { listenFrom } from "./server/listen.js";
import type { UiSettings } from "./settings.js";

export interface Ui {
  url?: string;
  /** Resolves when no event is held back any more. */
  ready?: Promise<void>;
}

/** Starts whichever of the progress bar, the web UI and the event log are on. */
export function launchUi(sc: SparkContext, settings: UiSettings): Ui {
  const { showsProgress, port, logFolder } = settings;
  if (!showsProgress && port === undefined && logFolder === undefined) return {};
  const output = showsProgress ? watchOutput() : undefined;
  const site = port === undefined ? undefined : listenFrom(port);
  site?.server.unref().on("connection", (socket) => socket.unref());

  const { listeners } = sc.engine.bus;
  const missed: [name: string, event: unknown][] = [];
  const standIn = new Proxy(
    {},
    { get: (_, name: string) => (e: unknown) => missed.push([name, e]) },
  );
  const catchUp = (listener: SparkListener) => {
    const methods = listener as Record<string, ((event: unknown) => void) | undefined>;
    for (const [name, event] of missed) methods[name]?.(event);
    listeners.add(listener);
  };
  listeners.add(standIn);
  const ready: Promise<void> = import("./watch.js")
    .then(({ watch }) => watch(sc, settings, output, site).forEach(catchUp))
    .catch((error) => warn(`The UI could not start, and the job goes on: ${messageOf(error)}`))
    .finally(() => {
      listeners.delete(standIn);
      site?.server.off("request", holdRequest);
    });
  const holdRequest: RequestListener = (request, response) =>
    void ready.then(() => site?.server.emit("request", request, response));
  site?.server.on("request", holdRequest);
  return { url: site?.url, ready };
}
