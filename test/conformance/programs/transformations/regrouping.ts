// Transformations that move records between partitions.
import { type Programs, sorted, throws } from "../../vocabulary.js";

const WORDS = ["pear", "fig", "apple", "kiwi", "fig", "banana"];

export default {
  distinct: async (sc) => sorted(await sc.parallelize(WORDS).distinct().collect()),
  "distinct compares tuples by value": async (sc) =>
    sorted(
      await sc
        .range(12)
        .map((x) => [x % 2, [x % 3, "k"]])
        .distinct()
        .collect(),
    ),
  "distinct tells a number from its text, and keeps one null": (sc) =>
    sc.parallelize([1, "1", null, 1, null, ""]).distinct().count(),
  "distinct has its own partition count, or the one given": (sc) =>
    Promise.all([undefined, 5].map((n) => sc.range(0, 9, 1, 3).distinct(n).getNumPartitions())),
  "repartition keeps every record": async (sc) =>
    sorted(await sc.parallelize(WORDS).repartition(3).collect()),
  "repartition to more partitions than records": (sc) =>
    sc.range(2).repartition(7).getNumPartitions(),
  "repartition to none throws": throws(/numPartitions/, (sc) =>
    sc.range(2).repartition(0).collect(),
  ),
  "coalesce joins neighbours": (sc) => sc.range(0, 7, 1, 7).coalesce(3).glom().collect(),
  "coalesce never grows": (sc) => sc.range(4).coalesce(5).glom().collect(),
  "coalesce grows with a shuffle": (sc) => sc.range(4).coalesce(5, true).getNumPartitions(),
  "coalesce to none throws": throws(/numPartitions/, (sc) => sc.range(4).coalesce(0).collect()),
  sortBy: (sc) =>
    sc
      .parallelize(WORDS)
      .sortBy((w) => w)
      .collect(),
  "sortBy is numeric, and descends on request": (sc) =>
    sc
      .parallelize([9, 100, -2.5, 20])
      .sortBy((x) => x, false)
      .collect(),
  "sortBy a tuple, into one partition": (sc) =>
    sc
      .parallelize(WORDS)
      .sortBy((w) => [-w.length, w], true, 1)
      .glom()
      .collect(),
  "sortBy puts capitals first": (sc) =>
    sc
      .parallelize(["b", "é", "B", "a", "", "Z"], 1)
      .sortBy((w) => w)
      .collect(),
  "sortBy then zipWithIndex ranks": (sc) =>
    sc
      .parallelize([30, 10, 40, 20])
      .sortBy((x) => -x)
      .zipWithIndex()
      .collect(),
  groupBy: (sc) =>
    sc
      .parallelize(WORDS)
      .groupBy((w) => w.length)
      .mapValues(sorted)
      .collectAsMap(),
  "groupBy with a partition function": (sc) =>
    sc
      .range(6)
      .groupBy(
        (x) => x % 2,
        3,
        (k) => k + 1,
      )
      .keys()
      .glom()
      .collect(),
  "intersection drops duplicates": async (sc) =>
    sorted(
      await sc
        .parallelize(WORDS)
        .intersection(sc.parallelize(["fig", "fig", "kiwi", "lime"]))
        .collect(),
    ),
  "intersection of pairs looks at the values too": (sc) =>
    sc
      .parallelize(
        [
          [1, 1],
          [2, 2],
        ],
        1,
      )
      .intersection(
        sc.parallelize(
          [
            [1, 1],
            [2, 3],
          ],
          1,
        ),
      )
      .collect(),
  "subtract keeps the duplicates of the rest": async (sc) =>
    sorted(
      await sc
        .parallelize(WORDS)
        .subtract(sc.parallelize(["pear", "lime"], 1))
        .collect(),
    ),
  "subtract removes every copy": (sc) =>
    sc
      .parallelize([1, 1, 2, 1], 1)
      .subtract(sc.parallelize([1], 1), 2)
      .glom()
      .collect(),
} satisfies Programs;
