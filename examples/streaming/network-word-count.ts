// Counts the words that come over a socket in each second.
//
//   npx tsx examples/streaming/click-generator.ts words      (or type into `nc -lk 9999`)
//   npx tsx examples/streaming/network-word-count.ts [--host 127.0.0.1] [--port 9999]

import { Seconds, StreamingContext } from "firesteel/streaming";
import { runIfMain, type StreamOptions } from "../support/stream-program.js";

export function networkWordCount({ host, port, clock }: StreamOptions) {
  const ssc = new StreamingContext("local[*]", "Network word count", Seconds(1), { clock });
  ssc
    .socketTextStream(host, port)
    .flatMap((line) => line.match(/\S+/g) ?? [])
    .map((word) => [word, 1])
    .reduceByKey((a, b) => a + b)
    .print();
  return ssc;
}

await runIfMain(import.meta.url, networkWordCount);
