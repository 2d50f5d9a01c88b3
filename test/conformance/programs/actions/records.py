"""Actions that fetch or fold records."""

from collections.abc import Callable
from operator import add

from pyspark import SparkContext

SCORES = [7, 10, 2, 9, 10, 1]

PROGRAMS: dict[str, Callable[[SparkContext], object]] = {
    "count": lambda sc: sc.range(0, 100_001, 1, 3).count(),
    "toLocalIterator": lambda sc: list(sc.range(0, 7, 1, 3).toLocalIterator()),
    "first skips empty partitions": lambda sc: (
        sc.range(0, 12, 1, 4).filter(lambda x: x > 9).first()
    ),
    "a null record is a record": lambda sc: [
        sc.parallelize([None], 1).first(),
        sc.parallelize([None], 1).isEmpty(),
    ],
    "take across partitions": lambda sc: sc.range(0, 12, 1, 4).take(5),
    "take more than there is": lambda sc: sc.range(3).take(10),
    "take none or fewer": lambda sc: [sc.range(3).take(n) for n in (0, -1)],
    "take leaves later partitions alone": lambda sc: (
        sc.parallelize([1, 2, 0, 0]).map(lambda x: 6 // x).take(2)
    ),
    "take stops within a partition": lambda sc: (
        sc.parallelize([1, 2, 0], 1).map(lambda x: 6 // x).take(2)
    ),
    "take from a vast range": lambda sc: sc.range(10**15).take(3),
    "top keeps duplicates": lambda sc: sc.parallelize(SCORES).top(3),
    "top by a key": lambda sc: sc.parallelize(SCORES).top(3, str),
    "takeOrdered more than there is": lambda sc: sc.parallelize(SCORES).takeOrdered(9),
    "takeOrdered by a key": lambda sc: sc.parallelize(SCORES).takeOrdered(
        2, lambda x: abs(x - 6)
    ),
    "max and min": lambda sc: [
        sc.parallelize(SCORES).max(),
        sc.parallelize(SCORES).min(),
    ],
    "max and min by a key keep the first of a tie": lambda sc: [
        sc.range(6).max(lambda x: x % 2),
        sc.range(6).min(lambda x: x % 2),
    ],
    "max of tuples": lambda sc: sc.parallelize([(2, "a"), (10, "a"), (10, "b")]).max(),
    "reduce merges within partitions, then across": lambda sc: (
        sc.range(0, 5, 1, 3).map(str).reduce(lambda a, b: f"({a} {b})")
    ),
    "reduce of one record among empty partitions": lambda sc: sc.parallelize(
        [4], 3
    ).reduce(lambda _a, _b: 0),
    "fold uses the zero in each partition and once more": lambda sc: sc.parallelize(
        [1, 2, 3], 2
    ).fold(10, add),
    "aggregate calls each function in its place": lambda sc: sc.range(4).aggregate(
        "z", lambda t, x: f"{t}+{x}", lambda a, b: f"({a} {b})"
    ),
    "aggregate may change its zero": lambda sc: sc.range(4).aggregate(
        [-1], lambda t, x: t.__iadd__([x]), add
    ),
    "treeReduce": lambda sc: sc.range(1, 9, 1, 8).treeReduce(lambda a, b: a * b, 3),
    "treeAggregate": lambda sc: sc.range(0, 30, 1, 6).treeAggregate(
        0, lambda t, x: t + x * x, add
    ),
    "treeReduce throws at depth 0": lambda sc: sc.range(4).treeReduce(add, 0),
    "countByValue": lambda sc: sc.parallelize(SCORES).countByValue(),
    "countByValue of tuples": lambda sc: (
        sc.range(7).map(lambda x: (x % 2, "k")).countByValue()
    ),
    "countApproxDistinct of a few is exact": lambda sc: sc.parallelize(
        SCORES
    ).countApproxDistinct(),
    "countApproxDistinct of many is close": lambda sc: round(
        sc.range(30_000).map(lambda x: str(x % 10_000)).countApproxDistinct(0.01), -3
    ),
    "countApproxDistinct throws when asked to be exact": lambda sc: sc.range(
        4
    ).countApproxDistinct(0.0),
    "runJob on chosen partitions": lambda sc: sc.runJob(
        sc.range(0, 9, 1, 3), lambda xs: [sum(xs)], [2, 0]
    ),
    "runJob throws on a partition that is not there": lambda sc: sc.runJob(
        sc.range(4), lambda xs: [sum(xs)], [2]
    ),
}
