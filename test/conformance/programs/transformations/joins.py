"""Transformations that match pairs by key."""

from collections.abc import Callable
from typing import cast

from pyspark import RDD, SparkContext


def left(sc: SparkContext) -> RDD[tuple[int, str]]:
    return sc.parallelize([(1, "a"), (2, "b"), (2, "c"), (3, "d")], 1)


def right(sc: SparkContext) -> RDD[tuple[int, str]]:
    return sc.parallelize([(2, "x"), (2, "y"), (3, "z"), (4, "w")], 1)


def nothing(sc: SparkContext) -> RDD[tuple[int, str]]:
    return sc.emptyRDD()


PROGRAMS: dict[str, Callable[[SparkContext], object]] = {
    "join": lambda sc: sorted(left(sc).join(right(sc)).collect()),
    "join has the left values outermost": lambda sc: (
        left(sc).join(right(sc), 1).lookup(2)
    ),
    "join with itself": lambda sc: sorted(
        (pairs := left(sc)).join(pairs).values().collect()
    ),
    "join of a join nests": lambda sc: (
        left(sc).join(right(sc), 1).join(left(sc), 1).lookup(3)
    ),
    "join matches null keys": lambda sc: (
        sc.parallelize([(None, 1)], 1).join(sc.parallelize([(None, 2)], 1)).collect()
    ),
    "join does not match a number with its text": lambda sc: (
        left(sc).join(sc.parallelize([(cast(int, "1"), "x")], 1)).collect()
    ),
    "join with no partitions": lambda sc: left(sc).join(nothing(sc)).collect(),
    "leftOuterJoin": lambda sc: sorted(left(sc).leftOuterJoin(right(sc)).collect()),
    "leftOuterJoin with no partitions": lambda sc: sorted(
        left(sc).leftOuterJoin(nothing(sc)).collect()
    ),
    "rightOuterJoin": lambda sc: sorted(left(sc).rightOuterJoin(right(sc)).collect()),
    "fullOuterJoin": lambda sc: sorted(left(sc).fullOuterJoin(right(sc), 3).collect()),
    "cogroup gives a missing side an empty group": lambda sc: (
        left(sc)
        .cogroup(right(sc))
        .mapValues(lambda groups: [sorted(g) for g in groups])
        .collectAsMap()
    ),
    "groupWith three others": lambda sc: (
        left(sc)
        .groupWith(right(sc), nothing(sc), left(sc))
        .mapValues(lambda groups: [len(g) for g in groups])
        .collectAsMap()
    ),
    "subtractByKey keeps every pair of the other keys": lambda sc: sorted(
        left(sc).subtractByKey(sc.parallelize([(3, None)], 1)).collect()
    ),
    "joins take a partition count": lambda sc: [
        join(right(sc), 5).getNumPartitions()
        for join in (left(sc).join, left(sc).cogroup, left(sc).subtractByKey)
    ],
}
