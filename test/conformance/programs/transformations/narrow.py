"""Transformations that work within each partition."""

from collections.abc import Callable

from pyspark import SparkContext

PROGRAMS: dict[str, Callable[[SparkContext], object]] = {
    "map": lambda sc: sc.parallelize([1, 2, 3, 4], 2).map(lambda x: x * x).collect(),
    "map passes the record and nothing else": lambda sc: (
        sc.parallelize(["10", "10", "10"], 1).map(int).collect()
    ),
    "map keeps nulls": lambda sc: (
        sc.range(4).map(lambda x: x if x % 2 else None).collect()
    ),
    "map is lazy": lambda sc: sc.range(4).map(lambda x: x // 0).getNumPartitions(),
    "an action throws what a task threw": lambda sc: (
        sc.range(4).map(lambda x: x // 0).count()
    ),
    "flatMap gives none, one or many": lambda sc: (
        sc.range(4).flatMap(lambda x: [x] * x).glom().collect()
    ),
    "flatMap flattens one level": lambda sc: (
        sc.parallelize([[[1], [2, 3]], [[4]]]).flatMap(lambda xs: xs).collect()
    ),
    "flatMap takes any iterable": lambda sc: (
        sc.parallelize([{"a": 1, "b": 2}]).flatMap(lambda d: d.items()).collect()
    ),
    "filter leaves emptied partitions in place": lambda sc: (
        sc.range(0, 9, 1, 3).filter(lambda x: x > 4).glom().collect()
    ),
    "a chain of narrow steps keeps order": lambda sc: (
        sc.range(12)
        .filter(lambda x: x % 3 > 0)
        .flatMap(lambda x: [x, -x])
        .map(str)
        .collect()
    ),
    "keyBy": lambda sc: sc.parallelize(["fig", "pear", "kiwi"]).keyBy(len).collect(),
    "mapPartitions is called for empty partitions too": lambda sc: (
        sc.parallelize([5, 7], 4).mapPartitions(lambda xs: [sum(xs)]).collect()
    ),
    "mapPartitions gets a one-pass iterator": lambda sc: (
        sc.parallelize([0, 1, 2, 3])
        .mapPartitions(lambda xs: [list(xs), list(xs)])
        .collect()
    ),
    "mapPartitions with a generator": lambda sc: (
        sc.range(4).mapPartitions(lambda xs: (x + 10 for x in xs)).collect()
    ),
    "mapPartitionsWithIndex": lambda sc: (
        sc.range(0, 5, 1, 3)
        .mapPartitionsWithIndex(lambda i, xs: [(i, list(xs))])
        .collect()
    ),
    "mapPartitionsWithIndex under a union sees its own indices": lambda sc: (
        sc.range(2)
        .union(sc.range(2).mapPartitionsWithIndex(lambda i, _: [10 + i]))
        .collect()
    ),
    "mapPartitionsWithSplit": lambda sc: (
        sc.range(0, 5, 1, 3).mapPartitionsWithSplit(lambda i, _: [i]).collect()
    ),
    "union puts partitions side by side, duplicates and all": lambda sc: (
        sc.range(4).union(sc.range(2, 5, 1, 1)).glom().collect()
    ),
    "union with itself": lambda sc: (numbers := sc.range(3)).union(numbers).collect(),
    "cartesian has the left side outermost": lambda sc: (
        sc.range(4).cartesian(sc.parallelize(["a", "b", "c"], 3)).glom().collect()
    ),
    "zip": lambda sc: (
        sc.range(4).zip(sc.parallelize(["a", "b", "c", "d"])).glom().collect()
    ),
    "zip throws on unequal partition counts": lambda sc: (
        sc.range(4).zip(sc.range(0, 4, 1, 4)).collect()
    ),
    "zip throws on equal totals in unequal partitions": lambda sc: (
        sc.range(4)
        .filter(lambda x: x > 0)
        .zip(sc.range(4).filter(lambda x: x < 3))
        .collect()
    ),
    "zipWithIndex counts across empty partitions": lambda sc: (
        sc.range(0, 12, 1, 4).filter(lambda x: x < 2 or x > 7).zipWithIndex().collect()
    ),
    "zipWithUniqueId": lambda sc: sc.range(10, 17, 1, 3).zipWithUniqueId().collect(),
}
