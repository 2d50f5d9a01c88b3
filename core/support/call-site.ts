import { fileURLToPath } from "node:url";

const OWN_URL = new URL("../../", import.meta.url).href;
const OWN_PATH = fileURLToPath(OWN_URL);
const FRAME = /^\s+at (?:async )?(?:.*? \()?(.+?:\d+):\d+\)?$/;

let standIn: string | undefined;

/** Runs `make` on behalf of an earlier call, which is then taken for the call site. */
export function atCallSite<R>(site: string, make: () => R): R {
  const outer = standIn;
  standIn = site;
  try {
    return make();
  } finally {
    standIn = outer;
  }
}

/** The file and line of the user's code that called into Firesteel. */
export function callSite(): string {
  if (standIn !== undefined) return standIn;
  const holder = { stack: "" };
  const limit = Error.stackTraceLimit;
  Error.stackTraceLimit = 16;
  Error.captureStackTrace(holder, callSite);
  Error.stackTraceLimit = limit;
  // Read at once: until then, the holder would keep every frame's Dataset alive.
  for (const line of String(holder.stack).split("\n")) {
    const place = FRAME.exec(line)?.[1];
    if (!place || [OWN_URL, OWN_PATH, "node:"].some((own) => place.startsWith(own))) continue;
    return place.startsWith("file:") ? fileURLToPath(place) : place;
  }
  return "an unknown place";
}
