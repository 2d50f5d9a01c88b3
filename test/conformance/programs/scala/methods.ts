// Methods that PySpark lacks.
import {
  HashPartitioner,
  Partitioner,
  RangePartitioner,
  SparkConf,
  StatCounter,
  StorageLevel,
} from "firesteel";
import { add, type Programs, sorted, throws } from "../../vocabulary.js";

const pairs = (sc) => sc.range(0, 12, 1, 3).keyBy((x) => x % 4);

export default {
  "makeRDD slices a list by the plain formula": (sc) =>
    sc.makeRDD([0, 1, 2, 3, 4, 5, 6, 7, 8, 9], 4).glom().collect(),
  "collect with a partial function": (sc) =>
    sc
      .range(0, 6)
      .collect((x) => (x % 2 === 0 ? x * 10 : undefined))
      .collect(),
  "zipPartitions of unequal sizes": (sc) =>
    sc
      .range(0, 4)
      .zipPartitions(sc.range(10, 16), (a, b) => [a.reduce(add), b.reduce(add)])
      .collect(),
  "zipPartitions of four": (sc) => {
    const r = sc.range(0, 2);
    return r
      .zipPartitions(r, r, r, (a, b, c, d) => [...a, ...b, ...c, ...d])
      .glom()
      .collect();
  },
  "zipPartitions keeps the partitioner on request": (sc) => {
    const p = pairs(sc).partitionBy(new HashPartitioner(2));
    return [true, false].map(
      (keep) => p.zipPartitions(p, keep, (a) => a).partitioner !== undefined,
    );
  },
  "filterByRange includes both ends": (sc) => pairs(sc).filterByRange(1, 2).collect(),
  "filterByRange after a descending sort": (sc) =>
    pairs(sc).sortByKey(false).filterByRange(1, 2).keys().collect(),
  "sampleByKeyExact rounds up": (sc) =>
    pairs(sc).sampleByKeyExact(false, { 0: 0, 1: 0.1, 2: 0.5, 3: 1 }, 1).countByKey(),
  countApproxDistinctByKey: (sc) =>
    pairs(sc)
      .mapValues((x) => Math.floor(x / 5))
      .countApproxDistinctByKey(0.01)
      .collectAsMap(),
  "countApproxDistinct by precision": (sc) => pairs(sc).keys().countApproxDistinct(12, 0),
  "countApproxDistinctByKey by precision": (sc) =>
    pairs(sc).countApproxDistinctByKey(12, 16, new HashPartitioner(4)).glom().collect(),
  "countApproxDistinct throws on a precision below 4": throws(/from 4/, (sc) =>
    pairs(sc).keys().countApproxDistinct(3, 0),
  ),
  "reduceByKey with the partitioner first": (sc) =>
    pairs(sc).reduceByKey(new HashPartitioner(4), add).glom().collect(),
  "combineByKey without combining on the map side": (sc) =>
    pairs(sc)
      .combineByKey(
        () => 1,
        (c) => c + 10,
        (a, b) => a + b + 100,
        new HashPartitioner(2),
        false,
      )
      .collectAsMap(),
  "popVariance and popStdev": async (sc) => [
    await sc.range(0, 10).popVariance(),
    await sc.range(0, 10).popStdev(),
  ],
  "histogram told that its buckets are even": (sc) =>
    Promise.all([true, false].map((even) => sc.range(0, 11).histogram([0, 1, 10], even))),
  "the text of a StatCounter": () => [
    String(new StatCounter([1, 2, 4.5])),
    String(new StatCounter()),
  ],
  "long and double accumulators": async (sc) => {
    const [long, double] = [sc.longAccumulator("rows"), sc.doubleAccumulator()];
    await sc.range(0, 4).foreach((x) => long.add(x));
    return [long.name, long.sum, long.count, long.avg, long.isZero(), double.avg, double.isZero()];
  },
  "a collection accumulator": async (sc) => {
    const seen = sc.collectionAccumulator();
    await sc.range(0, 4, 1, 1).foreach((x) => seen.add(x % 3));
    return seen.value;
  },
  "pipe with its own printing": (sc) =>
    sc
      .range(0, 2)
      .pipe(
        ["cat"],
        {},
        {
          printPipeContext: (print) => print("head"),
          printRDDElement: (x, print) => print(`<${x}>`),
        },
      )
      .collect(),
  "a RangePartitioner puts a bound in the lower range": (sc) => {
    const ranges = new RangePartitioner(2, pairs(sc));
    return pairs(sc).partitionBy(ranges).keys().glom().map(sorted).collect();
  },
  "defaultPartitioner keeps one that is large enough": (sc) => {
    const placed = pairs(sc).partitionBy(new HashPartitioner(2));
    return [19, 20].map(
      (n) => Partitioner.defaultPartitioner(sc.range(0, 1, 1, n), placed).numPartitions,
    );
  },
  "partitions, and where they would like to run": async (sc) => {
    const rdd = pairs(sc);
    return (await rdd.partitions()).map((part) => [part.index, rdd.preferredLocations(part)]);
  },
  "setInterruptOnCancel is a local property": (sc) => {
    sc.setInterruptOnCancel(true);
    return sc.getLocalProperty("spark.job.interruptOnCancel");
  },
  "storage levels describe themselves": () =>
    ["NONE", "DISK_ONLY_3", "MEMORY_ONLY", "MEMORY_ONLY_SER_2", "MEMORY_AND_DISK", "OFF_HEAP"]
      .map(StorageLevel.fromString)
      .map((level) => [level.description, level.isValid]),
  "times and sizes in settings": () => {
    const conf = new SparkConf(false).set("t", "90500ms").set("s", "1536m").set("n", "7");
    return [
      conf.getTimeAsSeconds("t"),
      conf.getTimeAsMs("n"),
      conf.getTimeAsMs("x", "2min"),
      conf.getSizeAsGb("s"),
      conf.getSizeAsKb("s"),
      conf.getSizeAsMb("n"),
    ];
  },
} satisfies Programs;
