import { ManualClock, Seconds, StreamingContext } from "firesteel/streaming";
import { onTestFinished } from "vitest";

/** A context with one-second batches on a manual clock, stopped when the running test ends. */
export function manualStream(sc, start = 0) {
  const clock = new ManualClock(start);
  const ssc = new StreamingContext(sc, Seconds(1), { clock });
  onTestFinished(() => ssc.stop(false));
  /** Runs so many batches, and throws what stopped the stream, if anything did. */
  const advance = async (batches = 1) => {
    if (ssc.getState() === "INITIALIZED") ssc.start();
    await clock.advance(Seconds(batches));
    if (ssc.getState() === "STOPPED") await ssc.awaitTermination();
  };
  return { ssc, clock, advance };
}

/** A live array of `[second, records]`, with an item for each of the stream's batches. */
export function record(stream) {
  const seen = [];
  stream.foreachRDD(async (batch, time) =>
    seen.push([time.milliseconds / 1000, await batch.collect()]),
  );
  return seen;
}

/** What `build` makes of these batches: an array of records for each batch that it has. */
export async function outputOf(sc, batches, build, count = batches.length) {
  const { ssc, advance } = manualStream(sc);
  const seen = record(build(ssc.queueStream([...batches]), ssc));
  await advance(count);
  await ssc.stop(false);
  return seen.map(([, records]) => records);
}

export function sorted(records) {
  const text = (record) => JSON.stringify(record);
  return records.toSorted((a, b) => (text(a) < text(b) ? -1 : text(a) > text(b) ? 1 : 0));
}

/** A promise, with the function that resolves it. */
export function gate() {
  let open;
  const opened = new Promise((resolve) => (open = resolve));
  return { open, opened };
}
