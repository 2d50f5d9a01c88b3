// Transformations of pairs, key by key.
import { add, type Programs, sorted, throws } from "../../vocabulary.js";

const sales = (sc) =>
  sc.parallelize(
    [
      ["a", 1],
      ["b", 2],
      ["a", 3],
      ["c", 4],
      ["a", 5],
      ["b", 6],
    ],
    2,
  );

export default {
  keys: (sc) => sales(sc).keys().collect(),
  values: (sc) => sales(sc).values().collect(),
  mapValues: (sc) =>
    sales(sc)
      .mapValues((v) => [v, -v])
      .collect(),
  flatMapValues: (sc) =>
    sales(sc)
      .flatMapValues((v) => Array(v % 3).fill(v))
      .collect(),
  reduceByKey: async (sc) => sorted(await sales(sc).reduceByKey(add).collect()),
  "reduceByKey leaves a lone value alone": (sc) =>
    sales(sc)
      .reduceByKey(() => 0)
      .collectAsMap(),
  "reduceByKey goes left to right in a partition": (sc) =>
    sales(sc)
      .coalesce(1)
      .reduceByKey((a, b) => a * 10 + b)
      .collectAsMap(),
  "reduceByKey with tuple keys": async (sc) =>
    sorted(
      await sc
        .range(12)
        .map((x) => [[x % 2, x % 3], x])
        .reduceByKey(add)
        .collect(),
    ),
  "reduceByKey with a null key": (sc) =>
    sc
      .parallelize([
        [null, 1],
        ["k", 2],
        [null, 3],
      ])
      .reduceByKey(add)
      .collectAsMap(),
  "reduceByKey with the names of object members as keys": async (sc) =>
    sorted(
      await sc
        .parallelize(["__proto__", "constructor", "__proto__", "constructor"])
        .map((k) => [k, 1])
        .reduceByKey(add)
        .collect(),
    ),
  "reduceByKey with many keys": (sc) =>
    sc
      .range(20_000)
      .keyBy((x) => (x * x) % 7919)
      .reduceByKey(add)
      .top(3, (kv) => kv[1]),
  "reduceByKey throws on records that are not pairs": throws(/pair/, (sc) =>
    sc
      .parallelize([[1, 2, 3]])
      .reduceByKey(add)
      .collect(),
  ),
  "foldByKey uses the zero once for each key in each partition": (sc) =>
    sales(sc).foldByKey(100, add).collectAsMap(),
  "aggregateByKey into a sum and a count": (sc) =>
    sales(sc)
      .aggregateByKey(
        [0, 0],
        (t, v) => [t[0] + v, t[1] + 1],
        (a, b) => [a[0] + b[0], a[1] + b[1]],
      )
      .collectAsMap(),
  "aggregateByKey copies the zero for each key": (sc) =>
    sales(sc)
      .aggregateByKey(
        [0],
        (t, v) => (t.push(v), t),
        (a, b) => a.concat(b),
      )
      .mapValues(sorted)
      .collectAsMap(),
  "combineByKey calls each function in its place": (sc) =>
    sales(sc)
      .combineByKey(
        () => 1,
        (c) => c + 10,
        (a, b) => a + b + 100,
      )
      .collectAsMap(),
  groupByKey: (sc) => sales(sc).groupByKey().mapValues(sorted).collectAsMap(),
  "groupByKey keeps null and repeated values": (sc) =>
    sc
      .parallelize([
        [1, null],
        [1, null],
      ])
      .groupByKey()
      .collect(),
  sortByKey: (sc) => sales(sc).sortByKey().keys().collect(),
  "sortByKey descending, into more partitions": (sc) =>
    sales(sc).sortByKey(false, 3).keys().collect(),
  "sortByKey with a key function": (sc) =>
    sc
      .parallelize([
        ["b", 1],
        ["C", 2],
        ["a", 3],
      ])
      .sortByKey(true, 1, (k) => k.toLowerCase())
      .collect(),
  "sortByKey puts a prefix first": (sc) =>
    sc
      .parallelize(
        [
          [[1, 10], 0],
          [[1], 0],
          [[1, 9], 0],
        ],
        1,
      )
      .sortByKey()
      .keys()
      .collect(),
  "collectAsMap keeps the last value": (sc) => sales(sc).collectAsMap(),
  countByKey: (sc) => sales(sc).countByKey(),
  reduceByKeyLocally: (sc) => sales(sc).reduceByKeyLocally(Math.max),
  "lookup gives every value, or none": (sc) =>
    Promise.all(["a", "z"].map((key) => sales(sc).lookup(key))),
  "lookup of a tuple after a shuffle": (sc) =>
    sc
      .range(9)
      .keyBy((x) => [x % 3, 7])
      .reduceByKey(add)
      .lookup([1, 7]),
} satisfies Programs;
