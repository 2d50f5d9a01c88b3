import { Seconds } from "firesteel/streaming";
import { replay } from "../../replay.js";
import { add, type Programs, throws } from "../../vocabulary.js";

const subtract = (a, b) => a - b;
const keys = (clicks) => clicks.map(([key]) => key);
const values = (clicks) => clicks.map(([, value]) => value);

export default {
  "a window of 3 every 2": (sc) => replay(sc, (clicks) => clicks.window(Seconds(3), Seconds(2))),
  "a window shorter than its slide": (sc) =>
    replay(sc, (clicks) => clicks.window(Seconds(2), Seconds(3))),
  "a window of windows": (sc) =>
    replay(sc, (clicks) => clicks.window(Seconds(2), Seconds(2)).window(Seconds(6), Seconds(4))),
  reduceByWindow: (sc) =>
    replay(sc, (clicks) => values(clicks).reduceByWindow(add, Seconds(3), Seconds(1))),
  // Spark's side filters out the 0 that it gives for an empty window.
  "reduceByWindow with an inverse": (sc) =>
    replay(sc, (clicks) => values(clicks).reduceByWindow(add, subtract, Seconds(3), Seconds(1))),
  countByWindow: (sc) => replay(sc, (clicks) => clicks.countByWindow(Seconds(2), Seconds(1))),
  countByValueAndWindow: (sc) =>
    replay(sc, (clicks) => keys(clicks).countByValueAndWindow(Seconds(4), Seconds(2))),
  "groupByKeyAndWindow keeps arrival order": (sc) =>
    replay(sc, (clicks) => clicks.groupByKeyAndWindow(Seconds(4), Seconds(1))),
  "reduceByKeyAndWindow builds paths, oldest first": (sc) =>
    replay(sc, (clicks) =>
      clicks.mapValues(String).reduceByKeyAndWindow((a, b) => a + " " + b, Seconds(4), Seconds(2)),
    ),
  // A key leaves with its last record. Spark's side needs a filter for that.
  "an inverse window of 3 every 1": (sc) =>
    replay(sc, (clicks) => clicks.reduceByKeyAndWindow(add, subtract, Seconds(3), Seconds(1), 2)),
  "an inverse window of 5 every 2": (sc) =>
    replay(sc, (clicks) => clicks.reduceByKeyAndWindow(add, subtract, Seconds(5), Seconds(2), 3)),
  // Spark's side uses no inverse, with which it would count the batches in the gaps.
  "an inverse window shorter than its slide": (sc) =>
    replay(sc, (clicks) => clicks.reduceByKeyAndWindow(add, subtract, Seconds(1), Seconds(3))),
  "a window joined with the batch": (sc) =>
    replay(sc, (clicks) => clicks.reduceByKeyAndWindow(add, Seconds(3)).leftOuterJoin(clicks)),
  "a length between batches throws": throws(/multiple/, (sc) =>
    replay(sc, (clicks) => clicks.window(Seconds(2), Seconds(2)).window(Seconds(3))),
  ),
  "a union of unequal slides throws": throws(/slide/, (sc) =>
    replay(sc, (clicks) => clicks.union(clicks.window(Seconds(2), Seconds(2)))),
  ),
} satisfies Programs;
