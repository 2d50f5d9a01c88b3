"""Where keys go, and which transformations remember it."""

from collections.abc import Callable
from operator import add

from pyspark import RDD, SparkContext


def pairs(sc: SparkContext) -> RDD[tuple[int, int]]:
    return sc.parallelize([(5, 0), (0, 1), (3, 2), (-1, 3), (4, 4), (2, 5)], 1)


def placed(sc: SparkContext) -> RDD[tuple[int, int]]:
    return pairs(sc).partitionBy(3)


def knows(*rdds: RDD[object]) -> list[bool]:
    return [rdd.partitioner is not None for rdd in rdds]


PROGRAMS: dict[str, Callable[[SparkContext], object]] = {
    "an integer key goes to its remainder": lambda sc: (
        sc.range(0, 8, 1, 1).keyBy(lambda x: x).partitionBy(3).keys().glom().collect()
    ),
    "a null key goes to the first partition": lambda sc: (
        sc.parallelize([(None, 1)], 1).partitionBy(3).glom().collect()
    ),
    "a partition function is taken modulo the count": lambda sc: (
        pairs(sc).partitionBy(3, lambda k: k * 2).keys().glom().collect()
    ),
    "reduceByKey with a partition function": lambda sc: (
        pairs(sc)
        .reduceByKey(add, 2, lambda k: k // 3)
        .keys()
        .glom()
        .map(sorted)
        .collect()
    ),
    "repartitionAndSortWithinPartitions": lambda sc: (
        pairs(sc).repartitionAndSortWithinPartitions(2, lambda k: k).glom().collect()
    ),
    "repartitionAndSortWithinPartitions descending, by a key function": lambda sc: (
        pairs(sc)
        .repartitionAndSortWithinPartitions(2, lambda k: k, False, lambda k: k % 6)
        .keys()
        .glom()
        .map(lambda ks: [k % 6 for k in ks])
        .collect()
    ),
    "an aggregation has its input's partition count, or the one given": lambda sc: [
        sc.range(0, 9, 1, 5).keyBy(str).groupByKey(n).getNumPartitions()
        for n in (None, 3)
    ],
    "aggregations set a partitioner": lambda sc: knows(
        pairs(sc),
        pairs(sc).reduceByKey(add),
        pairs(sc).foldByKey(0, add),
        pairs(sc).groupByKey(),
        pairs(sc).groupBy(str),
    ),
    "joins set a partitioner": lambda sc: knows(
        pairs(sc).join(pairs(sc)),
        pairs(sc).fullOuterJoin(pairs(sc)),
        pairs(sc).cogroup(pairs(sc)),
    ),
    "steps that leave keys alone keep it": lambda sc: knows(
        (p := placed(sc)).filter(bool),
        p.mapValues(str),
        p.flatMapValues(str),
        p.sample(False, 0.5),
    ),
    "steps that may change keys drop it": lambda sc: knows(
        (p := placed(sc)).map(str),
        p.flatMap(list),
        p.keyBy(str),
        p.keys(),
        p.values(),
        p.glom(),
        p.mapPartitions(list),
    ),
    "moving or pairing records drops it": lambda sc: knows(
        (p := placed(sc)).coalesce(2),
        p.repartition(3),
        p.cartesian(p),
        p.zipWithUniqueId(),
        p.pipe("cat"),
    ),
    "preservesPartitioning keeps it": lambda sc: knows(
        (p := placed(sc)).map(tuple, True),
        p.flatMap(lambda kv: [kv], True),
        p.mapPartitions(list, True),
        p.mapPartitionsWithIndex(lambda _, kvs: kvs, True),
    ),
    "partitionBy the same way gives the same Dataset": lambda sc: [
        (p := placed(sc)).partitionBy(3) is p,
        p.partitionBy(4) is p,
    ],
    "a union of inputs placed alike keeps the count": lambda sc: [
        knows(both := placed(sc).union(placed(sc))),
        both.getNumPartitions(),
    ],
    "a union of inputs placed otherwise adds the counts": lambda sc: [
        knows(both := placed(sc).union(pairs(sc).partitionBy(2))),
        both.getNumPartitions(),
    ],
    "a join of inputs placed alike keeps the count": lambda sc: (
        placed(sc).join(placed(sc)).getNumPartitions()
    ),
    "lookup with a partitioner reads one partition": lambda sc: (
        placed(sc).mapValues(lambda v: 12 // (v - 1)).lookup(4)
    ),
}
