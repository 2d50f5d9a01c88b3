"""Datasets made from what the program has in hand."""

from collections.abc import Callable

from pyspark import SparkContext


def copies_at_the_call(sc: SparkContext) -> object:
    numbers = [1, 2]
    rdd = sc.parallelize(numbers)
    numbers.append(3)
    return rdd.collect()


PROGRAMS: dict[str, Callable[[SparkContext], object]] = {
    "the defaults on two cores": lambda sc: [
        sc.defaultParallelism,
        sc.defaultMinPartitions,
        sc.parallelize([1]).getNumPartitions(),
    ],
    "parallelize slices unevenly": lambda sc: (
        sc.parallelize(range(10), 4).glom().collect()
    ),
    "parallelize into more partitions than records": lambda sc: (
        sc.parallelize(["a", "b"], 5).glom().collect()
    ),
    "parallelize into none throws": lambda sc: sc.parallelize([1], 0).collect(),
    "parallelize copies at the call": copies_at_the_call,
    "records of mixed types": lambda sc: sc.parallelize(
        [1, 0.5, "", True, None, [[]], {"k": [1]}]
    ).collect(),
    "range with one argument": lambda sc: sc.range(5).glom().collect(),
    "range with a step": lambda sc: sc.range(1, 20, 3, 3).glom().collect(),
    "range downwards": lambda sc: sc.range(5, -5, -4).glom().collect(),
    "range in the wrong direction": lambda sc: sc.range(5, 0).collect(),
    "range throws on a step of 0": lambda sc: sc.range(0, 5, 0).collect(),
    "union of several": lambda sc: (
        sc.union([sc.range(n) for n in (1, 2, 3)]).glom().collect()
    ),
}
