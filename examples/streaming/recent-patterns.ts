// What are people reading just now? Mines the last minute of clicks (`137: 2`) every ten seconds.
// A sequence (`1 2`) on the same socket is a question for the latest model, which starts as that of
// frequent-sequences.ts and is then retrained on each window.
//
//   npx tsx examples/streaming/click-generator.ts
//   npx tsx examples/streaming/recent-patterns.ts [--data msnbc990928.seq.gz] [--port 9999]

import { FPGrowth, PrefixSpan } from "firesteel/mllib";
import { Minutes, Seconds, StreamingContext } from "firesteel/streaming";
import { clicksIn, isSequence, trainOnDay, verdict } from "../support/click-stream.js";
import { categoryName } from "../support/msnbc.js";
import { pathText, printTable } from "../support/print.js";
import { runIfMain, type StreamOptions } from "../support/stream-program.js";

export async function recentPatterns({ host, port, data, clock }: StreamOptions) {
  const ssc = new StreamingContext("local[*]", "Recent patterns", Seconds(2), { clock });
  let model = await trainOnDay(ssc.sparkContext, data);
  const lines = ssc.socketTextStream(host, port);

  // A closure is captured again for each batch, so this one sees the latest model.
  lines
    .filter(isSequence)
    .map((sequence) => verdict(model, sequence))
    .foreachRDD(async (verdicts) => {
      for await (const line of verdicts) console.log(line);
    });

  clicksIn(lines.filter((line) => !isSequence(line)))
    .groupByKeyAndWindow(Minutes(1), Seconds(10))
    .map(([, pages]) => pages)
    .cache()
    .foreachRDD(async (visits) => {
      const users = await visits.count();
      if (users < 2) return console.log("Too few users in the last minute, so the model stays.");
      // What one user does is no pattern, however few users there are.
      const minSupport = Math.max(0.05, 2 / users);

      const baskets = visits.map((pages) => [...new Set(pages)]);
      const { freqItemsets } = await new FPGrowth({ minSupport }).run(baskets);
      const pageSets = await freqItemsets.takeOrdered(10, ({ items, freq }) => [-freq, items]);
      printTable(
        `The top page sets of the last minute's ${users} users`,
        pageSets.map(({ items, freq }) => ({
          pages: items.map(categoryName).join(", "),
          users: freq,
        })),
      );

      const retrained = await new PrefixSpan({ minSupport, maxPatternLength: 5 }).run(visits);
      model = await retrained.matcher();
      const paths = await retrained.freqSequences
        .filter(({ sequence }) => sequence.length > 1)
        .takeOrdered(5, ({ sequence, freq }) => [-freq, sequence]);
      printTable(
        "The top paths of the retrained model",
        paths.map(({ sequence, freq }) => ({
          path: pathText(sequence.flat().map(categoryName)),
          users: freq,
        })),
      );
    });
  return ssc;
}

await runIfMain(import.meta.url, recentPatterns);
