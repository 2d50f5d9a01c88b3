// Datasets made from what the program has in hand.
import { type Programs, throws } from "../../vocabulary.js";

export default {
  "the defaults on two cores": async (sc) => [
    sc.defaultParallelism,
    sc.defaultMinPartitions,
    await sc.parallelize([1]).getNumPartitions(),
  ],
  "parallelize slices unevenly": (sc) => sc.parallelize(Array(10).keys(), 4).glom().collect(),
  "parallelize into more partitions than records": (sc) =>
    sc.parallelize(["a", "b"], 5).glom().collect(),
  "parallelize into none throws": throws(/numSlices/, (sc) => sc.parallelize([1], 0).collect()),
  "parallelize copies at the call": (sc) => {
    const numbers = [1, 2];
    const rdd = sc.parallelize(numbers);
    numbers.push(3);
    return rdd.collect();
  },
  "records of mixed types": (sc) =>
    sc.parallelize([1, 0.5, "", true, null, [[]], { k: [1] }]).collect(),
  "range with one argument": (sc) => sc.range(5).glom().collect(),
  "range with a step": (sc) => sc.range(1, 20, 3, 3).glom().collect(),
  "range downwards": (sc) => sc.range(5, -5, -4).glom().collect(),
  "range in the wrong direction": (sc) => sc.range(5, 0).collect(),
  "range throws on a step of 0": throws(/step/, (sc) => sc.range(0, 5, 0).collect()),
  "union of several": (sc) =>
    sc
      .union([1, 2, 3].map((n) => sc.range(n)))
      .glom()
      .collect(),
} satisfies Programs;
