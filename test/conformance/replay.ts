import { ManualClock, Seconds, StreamingContext } from "firesteel/streaming";

/** Keys come twice in a batch, pause, leave and come back, and there is a long silence. */
const clicks = [
  "a1 b2 a3",
  "b4 c5",
  "",
  "a6 d7 a8 a9",
  "c1",
  "",
  "",
  "",
  "b2 a3 b4",
  "a5",
  "e6 a7",
  "",
].map((batch) => (batch.match(/\w\d/g) ?? []).map(([key, digit]) => [key, Number(digit)]));

/** Feeds a program one batch of clicks a second. Gives each output's second, and its sorted records. */
export async function replay(sc, program) {
  const clock = new ManualClock();
  const ssc = new StreamingContext(sc, Seconds(1), { clock });
  const results = [];
  const queue = clicks.map((batch) => sc.parallelize(batch, 1));
  program(ssc.queueStream(queue)).foreachRDD(async (batch, time) => {
    results.push([time.milliseconds / 1000, (await batch.collect()).sort()]);
  });
  ssc.start();
  await clock.advance(Seconds(clicks.length));
  await ssc.stop(false);
  await ssc.awaitTermination();
  return results;
}
