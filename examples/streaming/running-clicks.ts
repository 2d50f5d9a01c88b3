// Who has clicked most, ever? Stop it however you like, and start it again: it counts on.
//
//   npx tsx examples/streaming/click-generator.ts
//   npx tsx examples/streaming/running-clicks.ts [--checkpoint .cache/running-clicks] [--port 9999]

import { Seconds, StreamingContext } from "firesteel/streaming";
import { clicksIn } from "../support/click-stream.js";
import { printTable } from "../support/print.js";
import { runIfMain, type StreamOptions } from "../support/stream-program.js";

export function runningClicks({ host, port, checkpoint, clock }: StreamOptions) {
  return StreamingContext.getOrCreate(checkpoint ?? ".cache/running-clicks", () => {
    const ssc = new StreamingContext("local[*]", "Running clicks", Seconds(2), { clock });

    clicksIn(ssc.socketTextStream(host, port))
      .updateStateByKey((pages, total) => (total ?? 0) + pages.length)
      .setName("clicks per user")
      .foreachRDD(async (totals) => {
        const busiest = await totals.takeOrdered(10, ([user, clicks]) => [-clicks, user]);
        printTable(
          `Clicks so far: ${await totals.values().sum()}`,
          busiest.map(([user, clicks]) => ({ user: String(user), clicks })),
        );
      });
    return ssc;
  });
}

await runIfMain(import.meta.url, runningClicks);
