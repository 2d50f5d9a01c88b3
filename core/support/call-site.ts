import { fileURLToPath } from "node:url";

const OWN_URL = new URL("../../", import.meta.url).href;
const OWN_PATH = fileURLToPath(OWN_URL);
const FRAME = /^\s+at (?:async )?(?:.*? \()?(.+?:\d+):\d+\)?$/;

const MOST_KNOWN = 10_000;

/** Writing a stack out, through source maps, takes far longer than finding its frames. */
const known = new Map<string, string>();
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
  const position = stackAs(positionOfCaller);
  let site = known.get(position);
  if (site === undefined) {
    site = siteIn(stackAs(Error.prepareStackTrace));
    if (known.size === MOST_KNOWN) known.clear();
    if (position !== "") known.set(position, site);
  }
  return site;
}

function stackAs(format: typeof Error.prepareStackTrace): string {
  const holder = { stack: "" };
  const { stackTraceLimit, prepareStackTrace } = Error;
  Error.stackTraceLimit = 16;
  Error.prepareStackTrace = format;
  try {
    Error.captureStackTrace(holder, callSite);
    // Read at once: until then, the holder would keep every frame's Dataset alive.
    return String(holder.stack);
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
    Error.prepareStackTrace = prepareStackTrace;
  }
}

/** Where the user's frame is in the code as it runs, or nothing if that code has no name. */
function positionOfCaller(_: Error, frames: NodeJS.CallSite[]): string {
  for (const frame of frames) {
    const file = frame.getFileName();
    if (frame.isEval()) break;
    if (file && !isOwn(file)) return `${file}:${frame.getLineNumber()}:${frame.getColumnNumber()}`;
  }
  return "";
}

function isOwn(place: string): boolean {
  return place.startsWith(OWN_URL) || place.startsWith(OWN_PATH) || place.startsWith("node:");
}

function siteIn(stack: string): string {
  for (const line of stack.split("\n")) {
    const place = FRAME.exec(line)?.[1];
    if (!place || isOwn(place)) continue;
    return place.startsWith("file:") ? fileURLToPath(place) : place;
  }
  return "an unknown place";
}
