"""Transformations of pairs, key by key."""

from collections.abc import Callable
from operator import add
from typing import cast

from pyspark import RDD, SparkContext


def sales(sc: SparkContext) -> RDD[tuple[str, int]]:
    return sc.parallelize(
        [("a", 1), ("b", 2), ("a", 3), ("c", 4), ("a", 5), ("b", 6)], 2
    )


PROGRAMS: dict[str, Callable[[SparkContext], object]] = {
    "keys": lambda sc: sales(sc).keys().collect(),
    "values": lambda sc: sales(sc).values().collect(),
    "mapValues": lambda sc: sales(sc).mapValues(lambda v: [v, -v]).collect(),
    "flatMapValues": lambda sc: (
        sales(sc).flatMapValues(lambda v: [v] * (v % 3)).collect()
    ),
    "reduceByKey": lambda sc: sorted(sales(sc).reduceByKey(add).collect()),
    "reduceByKey leaves a lone value alone": lambda sc: (
        sales(sc).reduceByKey(lambda _a, _b: 0).collectAsMap()
    ),
    "reduceByKey goes left to right in a partition": lambda sc: (
        sales(sc).coalesce(1).reduceByKey(lambda a, b: a * 10 + b).collectAsMap()
    ),
    "reduceByKey with tuple keys": lambda sc: sorted(
        sc.range(12).map(lambda x: ((x % 2, x % 3), x)).reduceByKey(add).collect()
    ),
    "reduceByKey with a null key": lambda sc: (
        sc.parallelize([(None, 1), ("k", 2), (None, 3)]).reduceByKey(add).collectAsMap()
    ),
    "reduceByKey with the names of object members as keys": lambda sc: sorted(
        sc.parallelize(["__proto__", "constructor"] * 2)
        .map(lambda k: (k, 1))
        .reduceByKey(add)
        .collect()
    ),
    "reduceByKey with many keys": lambda sc: (
        sc.range(20_000)
        .keyBy(lambda x: x * x % 7919)
        .reduceByKey(add)
        .top(3, lambda kv: kv[1])
    ),
    "reduceByKey throws on records that are not pairs": lambda sc: (
        sc.parallelize([cast(tuple[int, int], (1, 2, 3))]).reduceByKey(add).collect()
    ),
    "foldByKey uses the zero once for each key in each partition": lambda sc: (
        sales(sc).foldByKey(100, add).collectAsMap()
    ),
    "aggregateByKey into a sum and a count": lambda sc: (
        sales(sc)
        .aggregateByKey(
            (0, 0),
            lambda t, v: (t[0] + v, t[1] + 1),
            lambda a, b: (a[0] + b[0], a[1] + b[1]),
        )
        .collectAsMap()
    ),
    "aggregateByKey copies the zero for each key": lambda sc: (
        sales(sc)
        .aggregateByKey([0], lambda t, v: t.__iadd__([v]), add)
        .mapValues(sorted)
        .collectAsMap()
    ),
    "combineByKey calls each function in its place": lambda sc: (
        sales(sc)
        .combineByKey(lambda _: 1, lambda c, _: c + 10, lambda a, b: a + b + 100)
        .collectAsMap()
    ),
    "groupByKey": lambda sc: sales(sc).groupByKey().mapValues(sorted).collectAsMap(),
    "groupByKey keeps null and repeated values": lambda sc: (
        sc.parallelize([(1, None), (1, None)]).groupByKey().mapValues(list).collect()
    ),
    "sortByKey": lambda sc: sales(sc).sortByKey().keys().collect(),
    "sortByKey descending, into more partitions": lambda sc: (
        sales(sc).sortByKey(False, 3).keys().collect()
    ),
    "sortByKey with a key function": lambda sc: (
        sc.parallelize([("b", 1), ("C", 2), ("a", 3)])
        .sortByKey(True, 1, str.lower)
        .collect()
    ),
    "sortByKey puts a prefix first": lambda sc: (
        sc.parallelize([((1, 10), 0), ((1,), 0), ((1, 9), 0)], 1)
        .sortByKey()
        .keys()
        .collect()
    ),
    "collectAsMap keeps the last value": lambda sc: sales(sc).collectAsMap(),
    "countByKey": lambda sc: sales(sc).countByKey(),
    "reduceByKeyLocally": lambda sc: sales(sc).reduceByKeyLocally(max),
    "lookup gives every value, or none": lambda sc: [
        sales(sc).lookup(key) for key in "az"
    ],
    "lookup of a tuple after a shuffle": lambda sc: (
        sc.range(9).keyBy(lambda x: (x % 3, 7)).reduceByKey(add).lookup((1, 7))
    ),
}
