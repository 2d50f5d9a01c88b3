import { SparkContext } from "firesteel";
import { Seconds } from "firesteel/streaming";
import { countClicks } from "../clicks.js";
import { timed } from "../timed.js";

const sc = new SparkContext();
await timed(() =>
  countClicks(sc, process.argv.slice(2), (clicks) =>
    clicks.reduceByKeyAndWindow(
      (a, b) => a + b,
      (a, b) => a - b,
      Seconds(10),
      Seconds(1),
    ),
  ),
);
await sc.stop();
