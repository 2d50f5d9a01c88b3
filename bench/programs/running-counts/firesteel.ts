import { SparkContext } from "firesteel";
import { countClicks } from "../clicks.js";
import { timed } from "../timed.js";

const sc = new SparkContext();
await timed(() =>
  countClicks(sc, process.argv.slice(2), (clicks) =>
    clicks.updateStateByKey((ones, total) => (total ?? 0) + ones.length),
  ),
);
await sc.stop();
