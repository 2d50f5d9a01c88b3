"""Transformations that move records between partitions."""

from collections.abc import Callable

from pyspark import SparkContext

WORDS = ["pear", "fig", "apple", "kiwi", "fig", "banana"]

PROGRAMS: dict[str, Callable[[SparkContext], object]] = {
    "distinct": lambda sc: sorted(sc.parallelize(WORDS).distinct().collect()),
    "distinct compares tuples by value": lambda sc: sorted(
        sc.range(12).map(lambda x: (x % 2, (x % 3, "k"))).distinct().collect()
    ),
    "distinct tells a number from its text, and keeps one null": lambda sc: (
        sc.parallelize([1, "1", None, 1, None, ""]).distinct().count()
    ),
    "distinct has its own partition count, or the one given": lambda sc: [
        sc.range(0, 9, 1, 3).distinct(n).getNumPartitions() for n in (None, 5)
    ],
    "repartition keeps every record": lambda sc: sorted(
        sc.parallelize(WORDS).repartition(3).collect()
    ),
    "repartition to more partitions than records": lambda sc: (
        sc.range(2).repartition(7).getNumPartitions()
    ),
    "repartition to none throws": lambda sc: sc.range(2).repartition(0).collect(),
    "coalesce joins neighbours": lambda sc: (
        sc.range(0, 7, 1, 7).coalesce(3).glom().collect()
    ),
    "coalesce never grows": lambda sc: sc.range(4).coalesce(5).glom().collect(),
    "coalesce grows with a shuffle": lambda sc: (
        sc.range(4).coalesce(5, True).getNumPartitions()
    ),
    "coalesce to none throws": lambda sc: sc.range(4).coalesce(0).collect(),
    "sortBy": lambda sc: sc.parallelize(WORDS).sortBy(lambda w: w).collect(),
    "sortBy is numeric, and descends on request": lambda sc: (
        sc.parallelize([9, 100, -2.5, 20]).sortBy(lambda x: x, False).collect()
    ),
    "sortBy a tuple, into one partition": lambda sc: (
        sc.parallelize(WORDS).sortBy(lambda w: (-len(w), w), True, 1).glom().collect()
    ),
    "sortBy puts capitals first": lambda sc: (
        sc.parallelize(["b", "é", "B", "a", "", "Z"], 1).sortBy(lambda w: w).collect()
    ),
    "sortBy then zipWithIndex ranks": lambda sc: (
        sc.parallelize([30, 10, 40, 20]).sortBy(lambda x: -x).zipWithIndex().collect()
    ),
    "groupBy": lambda sc: (
        sc.parallelize(WORDS).groupBy(len).mapValues(sorted).collectAsMap()
    ),
    "groupBy with a partition function": lambda sc: (
        sc.range(6).groupBy(lambda x: x % 2, 3, lambda k: k + 1).keys().glom().collect()
    ),
    "intersection drops duplicates": lambda sc: sorted(
        sc.parallelize(WORDS)
        .intersection(sc.parallelize(["fig", "fig", "kiwi", "lime"]))
        .collect()
    ),
    "intersection of pairs looks at the values too": lambda sc: (
        sc.parallelize([(1, 1), (2, 2)], 1)
        .intersection(sc.parallelize([(1, 1), (2, 3)], 1))
        .collect()
    ),
    "subtract keeps the duplicates of the rest": lambda sc: sorted(
        sc.parallelize(WORDS).subtract(sc.parallelize(["pear", "lime"], 1)).collect()
    ),
    "subtract removes every copy": lambda sc: (
        sc.parallelize([1, 1, 2, 1], 1)
        .subtract(sc.parallelize([1], 1), 2)
        .glom()
        .collect()
    ),
}
