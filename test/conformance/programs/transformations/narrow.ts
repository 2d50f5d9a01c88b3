// Transformations that work within each partition.
import { add, type Programs, throws } from "../../vocabulary.js";

export default {
  map: (sc) =>
    sc
      .parallelize([1, 2, 3, 4], 2)
      .map((x) => x * x)
      .collect(),
  "map passes the record and nothing else": (sc) =>
    sc.parallelize(["10", "10", "10"], 1).map(parseInt).collect(),
  "map keeps nulls": (sc) =>
    sc
      .range(4)
      .map((x) => (x % 2 ? x : null))
      .collect(),
  "map is lazy": (sc) =>
    sc
      .range(4)
      .map((x) => BigInt(x) / 0n)
      .getNumPartitions(),
  "an action throws what a task threw": throws(/Division by zero/, (sc) =>
    sc
      .range(4)
      .map((x) => BigInt(x) / 0n)
      .count(),
  ),
  "flatMap gives none, one or many": (sc) =>
    sc
      .range(4)
      .flatMap((x) => Array(x).fill(x))
      .glom()
      .collect(),
  "flatMap flattens one level": (sc) =>
    sc
      .parallelize([[[1], [2, 3]], [[4]]])
      .flatMap((xs) => xs)
      .collect(),
  "flatMap takes any iterable": (sc) =>
    sc
      .parallelize([
        new Map([
          ["a", 1],
          ["b", 2],
        ]),
      ])
      .flatMap((d) => d.entries())
      .collect(),
  "filter leaves emptied partitions in place": (sc) =>
    sc
      .range(0, 9, 1, 3)
      .filter((x) => x > 4)
      .glom()
      .collect(),
  "a chain of narrow steps keeps order": (sc) =>
    sc
      .range(12)
      .filter((x) => x % 3 > 0)
      .flatMap((x) => [x, -x])
      .map(String)
      .collect(),
  keyBy: (sc) =>
    sc
      .parallelize(["fig", "pear", "kiwi"])
      .keyBy((w) => w.length)
      .collect(),
  "mapPartitions is called for empty partitions too": (sc) =>
    sc
      .parallelize([5, 7], 4)
      .mapPartitions((xs) => [xs.reduce(add, 0)])
      .collect(),
  "mapPartitions gets a one-pass iterator": (sc) =>
    sc
      .parallelize([0, 1, 2, 3])
      .mapPartitions((xs) => [[...xs], [...xs]])
      .collect(),
  "mapPartitions with a generator": (sc) =>
    sc
      .range(4)
      .mapPartitions(function* (xs) {
        for (const x of xs) yield x + 10;
      })
      .collect(),
  mapPartitionsWithIndex: (sc) =>
    sc
      .range(0, 5, 1, 3)
      .mapPartitionsWithIndex((i, xs) => [[i, [...xs]]])
      .collect(),
  "mapPartitionsWithIndex under a union sees its own indices": (sc) =>
    sc
      .range(2)
      .union(sc.range(2).mapPartitionsWithIndex((i) => [10 + i]))
      .collect(),
  mapPartitionsWithSplit: (sc) =>
    sc
      .range(0, 5, 1, 3)
      .mapPartitionsWithSplit((i) => [i])
      .collect(),
  "union puts partitions side by side, duplicates and all": (sc) =>
    sc
      .range(4)
      .union(sc.range(2, 5, 1, 1))
      .glom()
      .collect(),
  "union with itself": (sc) => {
    const numbers = sc.range(3);
    return numbers.union(numbers).collect();
  },
  "cartesian has the left side outermost": (sc) =>
    sc
      .range(4)
      .cartesian(sc.parallelize(["a", "b", "c"], 3))
      .glom()
      .collect(),
  zip: (sc) =>
    sc
      .range(4)
      .zip(sc.parallelize(["a", "b", "c", "d"]))
      .glom()
      .collect(),
  "zip throws on unequal partition counts": throws(/partitions/, (sc) =>
    sc
      .range(4)
      .zip(sc.range(0, 4, 1, 4))
      .collect(),
  ),
  "zip throws on equal totals in unequal partitions": throws(/records/, (sc) =>
    sc
      .range(4)
      .filter((x) => x > 0)
      .zip(sc.range(4).filter((x) => x < 3))
      .collect(),
  ),
  "zipWithIndex counts across empty partitions": (sc) =>
    sc
      .range(0, 12, 1, 4)
      .filter((x) => x < 2 || x > 7)
      .zipWithIndex()
      .collect(),
  zipWithUniqueId: (sc) => sc.range(10, 17, 1, 3).zipWithUniqueId().collect(),
} satisfies Programs;
