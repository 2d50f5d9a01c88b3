import { fileURLToPath } from "node:url";

const OWN_URL = new URL("../../", import.meta.url).href;
const OWN_PATH = fileURLToPath(OWN_URL);
const FRAME = /^\s+at (?:async )?(?:.*? \()?(.+?:\d+):\d+\)?$/;

/** The file and line of the user's code that called into Firesteel. */
export function callSite(): string {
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
