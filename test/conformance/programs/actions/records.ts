// Actions that fetch or fold records.
import { add, type Programs, throws } from "../../vocabulary.js";

const SCORES = [7, 10, 2, 9, 10, 1];

export default {
  count: (sc) => sc.range(0, 100_001, 1, 3).count(),
  toLocalIterator: async (sc) => {
    const seen = [];
    for await (const x of sc.range(0, 7, 1, 3).toLocalIterator()) seen.push(x);
    return seen;
  },
  "first skips empty partitions": (sc) =>
    sc
      .range(0, 12, 1, 4)
      .filter((x) => x > 9)
      .first(),
  "a null record is a record": async (sc) => [
    await sc.parallelize([null], 1).first(),
    await sc.parallelize([null], 1).isEmpty(),
  ],
  "take across partitions": (sc) => sc.range(0, 12, 1, 4).take(5),
  "take more than there is": (sc) => sc.range(3).take(10),
  "take none or fewer": (sc) => Promise.all([0, -1].map((n) => sc.range(3).take(n))),
  "take leaves later partitions alone": (sc) =>
    sc
      .parallelize([1, 2, 0, 0])
      .map((x) => Number(6n / BigInt(x)))
      .take(2),
  "take stops within a partition": (sc) =>
    sc
      .parallelize([1, 2, 0], 1)
      .map((x) => Number(6n / BigInt(x)))
      .take(2),
  "take from a vast range": (sc) => sc.range(10 ** 15).take(3),
  "top keeps duplicates": (sc) => sc.parallelize(SCORES).top(3),
  "top by a key": (sc) => sc.parallelize(SCORES).top(3, String),
  "takeOrdered more than there is": (sc) => sc.parallelize(SCORES).takeOrdered(9),
  "takeOrdered by a key": (sc) => sc.parallelize(SCORES).takeOrdered(2, (x) => Math.abs(x - 6)),
  "max and min": async (sc) => [
    await sc.parallelize(SCORES).max(),
    await sc.parallelize(SCORES).min(),
  ],
  "max and min by a key keep the first of a tie": async (sc) => [
    await sc.range(6).max((x) => x % 2),
    await sc.range(6).min((x) => x % 2),
  ],
  "max of tuples": (sc) =>
    sc
      .parallelize([
        [2, "a"],
        [10, "a"],
        [10, "b"],
      ])
      .max(),
  "reduce merges within partitions, then across": (sc) =>
    sc
      .range(0, 5, 1, 3)
      .map(String)
      .reduce((a, b) => `(${a} ${b})`),
  "reduce of one record among empty partitions": (sc) => sc.parallelize([4], 3).reduce(() => 0),
  "fold uses the zero in each partition and once more": (sc) =>
    sc.parallelize([1, 2, 3], 2).fold(10, add),
  "aggregate calls each function in its place": (sc) =>
    sc.range(4).aggregate(
      "z",
      (t, x) => `${t}+${x}`,
      (a, b) => `(${a} ${b})`,
    ),
  "aggregate may change its zero": (sc) =>
    sc.range(4).aggregate(
      [-1],
      (t, x) => (t.push(x), t),
      (a, b) => a.concat(b),
    ),
  treeReduce: (sc) => sc.range(1, 9, 1, 8).treeReduce((a, b) => a * b, 3),
  treeAggregate: (sc) => sc.range(0, 30, 1, 6).treeAggregate(0, (t, x) => t + x * x, add),
  "treeReduce throws at depth 0": throws(/depth/, (sc) => sc.range(4).treeReduce(add, 0)),
  countByValue: (sc) => sc.parallelize(SCORES).countByValue(),
  "countByValue of tuples": (sc) =>
    sc
      .range(7)
      .map((x) => [x % 2, "k"])
      .countByValue(),
  "countApproxDistinct of a few is exact": (sc) => sc.parallelize(SCORES).countApproxDistinct(),
  "countApproxDistinct of many is close": async (sc) =>
    Math.round(
      (await sc
        .range(30_000)
        .map((x) => String(x % 10_000))
        .countApproxDistinct(0.01)) / 1000,
    ) * 1000,
  "countApproxDistinct throws when asked to be exact": throws(/relativeSD/, (sc) =>
    sc.range(4).countApproxDistinct(0),
  ),
  "runJob on chosen partitions": (sc) =>
    sc.runJob(sc.range(0, 9, 1, 3), (xs) => xs.reduce(add, 0), [2, 0]),
  "runJob throws on a partition that is not there": throws(/partition/, (sc) =>
    sc.runJob(sc.range(4), (xs) => xs.reduce(add, 0), [2]),
  ),
} satisfies Programs;
