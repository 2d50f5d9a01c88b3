// How busy is each category? Averages its clicks (`137: 2`) over the last 30 seconds, every 5.
//
//   npx tsx examples/streaming/click-generator.ts
//   npx tsx examples/streaming/moving-average.ts [--port 9999]

import { Seconds, StreamingContext } from "firesteel/streaming";
import { clicksIn } from "../support/click-stream.js";
import { categoryName } from "../support/msnbc.js";
import { printTable } from "../support/print.js";
import { runIfMain, type StreamOptions } from "../support/stream-program.js";

const [WINDOW_SECONDS, SLIDE_SECONDS] = [30, 5];

export function movingAverage({ host, port, clock }: StreamOptions) {
  const ssc = new StreamingContext("local[*]", "Moving average", Seconds(1), { clock });
  let seconds = 0;

  clicksIn(ssc.socketTextStream(host, port))
    .map(([, category]) => category)
    .countByValueAndWindow(Seconds(WINDOW_SECONDS), Seconds(SLIDE_SECONDS))
    .foreachRDD(async (counts) => {
      // The first windows are not full yet.
      seconds = Math.min(seconds + SLIDE_SECONDS, WINDOW_SECONDS);
      const busiest = await counts.sortBy(([category, clicks]) => [-clicks, category]).collect();
      printTable(
        `Clicks a second, over the last ${seconds} seconds`,
        busiest.map(([category, clicks]) => ({
          category: categoryName(category),
          average: (clicks / seconds).toFixed(2),
        })),
      );
    });
  return ssc;
}

await runIfMain(import.meta.url, movingAverage);
