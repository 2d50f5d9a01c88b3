// Where keys go, and which transformations remember it.
import { add, type Programs, sorted } from "../../vocabulary.js";

const pairs = (sc) =>
  sc.parallelize(
    [
      [5, 0],
      [0, 1],
      [3, 2],
      [-1, 3],
      [4, 4],
      [2, 5],
    ],
    1,
  );
const placed = (sc) => pairs(sc).partitionBy(3);
const knows = (...rdds) => rdds.map((rdd) => rdd.partitioner !== undefined);

export default {
  "an integer key goes to its remainder": (sc) =>
    sc
      .range(0, 8, 1, 1)
      .keyBy((x) => x)
      .partitionBy(3)
      .keys()
      .glom()
      .collect(),
  "a null key goes to the first partition": (sc) =>
    sc
      .parallelize([[null, 1]], 1)
      .partitionBy(3)
      .glom()
      .collect(),
  "a partition function is taken modulo the count": (sc) =>
    pairs(sc)
      .partitionBy(3, (k) => k * 2)
      .keys()
      .glom()
      .collect(),
  "reduceByKey with a partition function": (sc) =>
    pairs(sc)
      .reduceByKey(add, 2, (k) => Math.floor(k / 3))
      .keys()
      .glom()
      .map(sorted)
      .collect(),
  repartitionAndSortWithinPartitions: (sc) =>
    pairs(sc)
      .repartitionAndSortWithinPartitions(2, (k) => k)
      .glom()
      .collect(),
  "repartitionAndSortWithinPartitions descending, by a key function": (sc) =>
    pairs(sc)
      .repartitionAndSortWithinPartitions(
        2,
        (k) => k,
        false,
        (k) => (k + 6) % 6,
      )
      .keys()
      .glom()
      .map((ks) => ks.map((k) => (k + 6) % 6))
      .collect(),
  "an aggregation has its input's partition count, or the one given": (sc) =>
    Promise.all(
      [undefined, 3].map((n) =>
        sc.range(0, 9, 1, 5).keyBy(String).groupByKey(n).getNumPartitions(),
      ),
    ),
  "aggregations set a partitioner": (sc) =>
    knows(
      pairs(sc),
      pairs(sc).reduceByKey(add),
      pairs(sc).foldByKey(0, add),
      pairs(sc).groupByKey(),
      pairs(sc).groupBy(String),
    ),
  "joins set a partitioner": (sc) =>
    knows(
      pairs(sc).join(pairs(sc)),
      pairs(sc).fullOuterJoin(pairs(sc)),
      pairs(sc).cogroup(pairs(sc)),
    ),
  "steps that leave keys alone keep it": (sc) => {
    const p = placed(sc);
    return knows(
      p.filter(Boolean),
      p.mapValues(String),
      p.flatMapValues(Array.of),
      p.sample(false, 0.5),
    );
  },
  "steps that may change keys drop it": (sc) => {
    const p = placed(sc);
    return knows(
      p.map(String),
      p.flatMap(Array.from),
      p.keyBy(String),
      p.keys(),
      p.values(),
      p.glom(),
      p.mapPartitions(Array.from),
    );
  },
  "moving or pairing records drops it": (sc) => {
    const p = placed(sc);
    return knows(
      p.coalesce(2),
      p.repartition(3),
      p.cartesian(p),
      p.zipWithUniqueId(),
      p.pipe("cat"),
    );
  },
  "preservesPartitioning keeps it": (sc) => {
    const p = placed(sc);
    return knows(
      p.map(Array.from, true),
      p.flatMap((kv) => [kv], true),
      p.mapPartitions(Array.from, true),
      p.mapPartitionsWithIndex((_, kvs) => kvs, true),
    );
  },
  "partitionBy the same way gives the same Dataset": (sc) => {
    const p = placed(sc);
    return [p.partitionBy(3) === p, p.partitionBy(4) === p];
  },
  "a union of inputs placed alike keeps the count": async (sc) => {
    const both = placed(sc).union(placed(sc));
    return [knows(both), await both.getNumPartitions()];
  },
  "a union of inputs placed otherwise adds the counts": async (sc) => {
    const both = placed(sc).union(pairs(sc).partitionBy(2));
    return [knows(both), await both.getNumPartitions()];
  },
  "a join of inputs placed alike keeps the count": (sc) =>
    placed(sc).join(placed(sc)).getNumPartitions(),
  "lookup with a partitioner reads one partition": (sc) =>
    placed(sc)
      .mapValues((v) => Number(12n / BigInt(v - 1)))
      .lookup(4),
} satisfies Programs;
