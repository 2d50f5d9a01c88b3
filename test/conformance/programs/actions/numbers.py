"""Statistics and histograms."""

from collections.abc import Callable
from math import inf, nan

from pyspark import RDD, SparkContext


def readings(sc: SparkContext) -> RDD[float]:
    return sc.parallelize([2.5, -4.0, 4.0, 10.0, 5.5, 7.0], 2)


PROGRAMS: dict[str, Callable[[SparkContext], object]] = {
    "sum": lambda sc: readings(sc).sum(),
    "sum past 32 bits": lambda sc: sc.range(2**40, 2**40 + 100).sum(),
    "sum of opposite infinities": lambda sc: sc.parallelize([inf, 1.0, -inf]).sum(),
    "mean": lambda sc: readings(sc).mean(),
    "variance and stdev divide by N": lambda sc: [
        readings(sc).variance(),
        readings(sc).stdev(),
    ],
    "the sample forms divide by N - 1": lambda sc: [
        readings(sc).sampleVariance(),
        readings(sc).sampleStdev(),
    ],
    "one number has no sample variance": lambda sc: [
        sc.range(1).variance(),
        sc.range(1).sampleVariance(),
    ],
    "variance far from zero": lambda sc: sc.range(10**9, 10**9 + 8).variance(),
    "stats as a dictionary, with the flag that PySpark inverts": lambda sc: (
        readings(sc).stats().asDict(True)
    ),
    "stats merge": lambda sc: (
        readings(sc).stats().mergeStats(sc.range(100).stats()).merge(1000).stdev()
    ),
    "histogram of even buckets": lambda sc: readings(sc).histogram(4),
    "histogram with edges that do not divide evenly": lambda sc: sc.range(11).histogram(
        3
    ),
    "histogram of one bucket": lambda sc: readings(sc).histogram(1),
    "histogram of equal numbers has one bucket": lambda sc: sc.parallelize(
        [3, 3, 3]
    ).histogram(5),
    "histogram throws for no buckets": lambda sc: readings(sc).histogram(0),
    "histogram throws on an infinite range": lambda sc: sc.parallelize(
        [1.0, inf]
    ).histogram(2),
    "a bucket holds its lower edge, and the last one both": lambda sc: sc.range(
        11
    ).histogram([0, 1, 5, 10])[1],
    "numbers outside the edges, and NaN, are left out": lambda sc: sc.parallelize(
        [-1.0, 0.5, nan, 2.0, 3.5, inf]
    ).histogram([0, 1, 3])[1],
    "infinite edges": lambda sc: readings(sc).histogram([-inf, 0.0, 5.5, inf])[1],
    "histogram throws for one edge": lambda sc: readings(sc).histogram([1]),
    "histogram throws for unsorted edges": lambda sc: readings(sc).histogram([0, 5, 3]),
}
