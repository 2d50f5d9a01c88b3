// Where Scala and PySpark differ, Firesteel follows Scala.
import { HashPartitioner, SparkConf } from "firesteel";
import { add, type Programs, sorted, throws } from "../../vocabulary.js";

const pairs = (sc, n) => sc.range(0, 12, 1, n).keyBy((x) => x % 4);
const placed = (sc, n) => pairs(sc, 1).partitionBy(new HashPartitioner(n));
const shapes = (...rdds) =>
  Promise.all(
    rdds.map(async (rdd) => [await rdd.getNumPartitions(), rdd.partitioner !== undefined]),
  );

export default {
  "where strings go": () =>
    ["", "a", "spark", "a rather longer key", "żółć", "🙂"].map((key) =>
      new HashPartitioner(97).getPartition(key),
    ),
  "where integers go": () =>
    [0, 98, -1, -97, 2 ** 31 - 1, -(2 ** 31)].map((key) =>
      new HashPartitioner(97).getPartition(key),
    ),
  "a join has the larger input's partition count": (sc) =>
    shapes(pairs(sc, 3).join(pairs(sc, 5)), pairs(sc, 3).cogroup(pairs(sc, 1), pairs(sc, 2))),
  "a join keeps a partitioner unless it is ten times too small": (sc) =>
    shapes(
      placed(sc, 2).join(pairs(sc, 19)),
      placed(sc, 2).join(pairs(sc, 20)),
      placed(sc, 2).join(placed(sc, 3)),
    ),
  "subtracting has the left side's partition count": (sc) =>
    shapes(
      pairs(sc, 3).subtract(pairs(sc, 5)),
      pairs(sc, 3).subtractByKey(pairs(sc, 5)),
      placed(sc, 2).subtract(pairs(sc, 5)),
    ),
  "intersection has the larger count, and no partitioner": (sc) =>
    shapes(pairs(sc, 3).intersection(pairs(sc, 5)), placed(sc, 2).intersection(pairs(sc, 5))),
  "distinct keeps a partitioner while the count stays": (sc) =>
    shapes(placed(sc, 3).distinct(), placed(sc, 3).distinct(2), pairs(sc, 3).distinct()),
  "samples keep a partitioner, and numbering drops it": (sc) => {
    const p = placed(sc, 3);
    return shapes(
      p.randomSplit([1])[0],
      p.sampleByKey(false, { 0: 1 }),
      p.zipWithIndex(),
      p.zip(p),
    );
  },
  "sortByKey sets a partitioner, and sortBy none": (sc) =>
    shapes(
      pairs(sc, 3).sortByKey(),
      pairs(sc, 3).sortBy((kv) => kv[1]),
    ),
  "a sort of few keys has few partitions": (sc) =>
    shapes(
      pairs(sc, 2).sortByKey(true, 9),
      pairs(sc, 3)
        .filter(() => false)
        .sortByKey(),
    ),
  "a union ignores inputs without partitions": (sc) =>
    shapes(sc.union(placed(sc, 3), sc.emptyRDD(), placed(sc, 3))),
  "a union of inputs placed alike joins their partitions in order": (sc) =>
    placed(sc, 2)
      .union(placed(sc, 2).mapValues((v) => v + 100))
      .values()
      .glom()
      .collect(),
  "transformations of no partitions": (sc) => {
    const none = sc.emptyRDD();
    return shapes(
      none.groupByKey(),
      none.distinct(),
      none.sortByKey(),
      none.coalesce(2),
      none.join(none),
    );
  },
  "repartition deals evenly": async (sc) =>
    sorted(
      await sc
        .range(0, 10, 1, 1)
        .repartition(4)
        .glom()
        .map((xs) => xs.length)
        .collect(),
    ),
  "how often treeAggregate uses the zero": (sc) =>
    Promise.all(
      [1, 2, 7, 16].flatMap((n) =>
        [1, 2, 3].map((depth) => sc.range(0, 4, 1, n).treeAggregate(1, (t) => t, add, depth)),
      ),
    ),
  "treeAggregate of no partitions is the zero": (sc) => sc.emptyRDD().treeAggregate(7, add, add),
  "top and histogram of no partitions": async (sc) => [
    await sc.emptyRDD().top(2),
    await sc.emptyRDD().histogram([0, 1, 2]),
  ],
  "histogram throws on NaN": throws(/NaN/, (sc) => sc.parallelize([1, NaN]).histogram(2)),
  "histogram edges in tenths": (sc) =>
    sc
      .range(0, 11)
      .map((x) => x / 10)
      .histogram(10),
  "NaN sorts last": (sc) =>
    sc
      .parallelize([2, NaN, -1, Infinity])
      .sortBy((x) => x)
      .collect(),
  "strings sort by UTF-16 unit": (sc) => sc.parallelize(["ｚ", "🙂", "z"]).takeOrdered(3),
  "sample throws on a probability above 1": throws(/fraction/, (sc) =>
    sc.range(0, 4).sample(false, 1.5).collect(),
  ),
  "pipe throws on an exit code by default": throws(/exit code 1/, (sc) =>
    sc.range(0, 4).pipe("false").collect(),
  ),
  "a missing setting throws": throws(/not set/, () => new SparkConf(false).get("missing")),
} satisfies Programs;
