// Is this user on a common path? Joins each user's clicks of the last 20 seconds, which come as lines
// such as `137: 2` (user and category), and holds the path against a day of visits.
//
//   npx tsx examples/streaming/click-generator.ts
//   npx tsx examples/streaming/click-paths.ts [--data msnbc990928.seq.gz] [--port 9999]

import { Seconds, StreamingContext } from "firesteel/streaming";
import { clicksIn, trainOnDay, verdict } from "../support/click-stream.js";
import { runIfMain, type StreamOptions } from "../support/stream-program.js";

export async function clickPaths({ host, port, data, clock }: StreamOptions) {
  const ssc = new StreamingContext("local[*]", "Click paths", Seconds(10), { clock });
  const model = await trainOnDay(ssc.sparkContext, data);

  clicksIn(ssc.socketTextStream(host, port))
    .mapValues(String)
    .reduceByKeyAndWindow((a, b) => a + " " + b, Seconds(20), Seconds(10))
    .transform((paths) => paths.sortByKey())
    .map(([user, path]) => `user ${user}: ${verdict(model, path)}`)
    .print(20);
  return ssc;
}

await runIfMain(import.meta.url, clickPaths);
