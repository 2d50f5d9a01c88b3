// Is this path through the site a common one? Learns from a day of visits, and then answers for each
// line such as `1 2` that comes over a socket.
//
//   npx tsx examples/streaming/click-generator.ts sequences
//   npx tsx examples/streaming/frequent-sequences.ts [--data msnbc990928.seq.gz] [--port 9999]

import { Seconds, StreamingContext } from "firesteel/streaming";
import { isSequence, trainOnDay, verdict, wellFormed } from "../support/click-stream.js";
import { runIfMain, type StreamOptions } from "../support/stream-program.js";

export async function frequentSequences({ host, port, data, clock }: StreamOptions) {
  const ssc = new StreamingContext("local[*]", "Frequent sequences", Seconds(2), { clock });
  const model = await trainOnDay(ssc.sparkContext, data);

  wellFormed(ssc.socketTextStream(host, port), isSequence, "1 2")
    .map((sequence) => verdict(model, sequence))
    .foreachRDD(async (verdicts) => {
      for await (const line of verdicts) console.log(line);
    });
  return ssc;
}

await runIfMain(import.meta.url, frequentSequences);
