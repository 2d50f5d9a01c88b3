"""What holds for any sample. The random numbers themselves differ from Spark's."""

from collections.abc import Callable

from pyspark import SparkContext

PROGRAMS: dict[str, Callable[[SparkContext], object]] = {
    "a fraction of 0 gives nothing": lambda sc: [
        sc.range(50).sample(replace, 0.0).count() for replace in (False, True)
    ],
    "a fraction of 1 gives everything, in place": lambda sc: (
        sc.range(5).sample(False, 1.0).glom().collect()
    ),
    "the fraction is a probability": lambda sc: round(
        sc.range(20_000).sample(False, 0.3, 1).count() / 2000
    ),
    "with replacement the fraction is a multiplicity": lambda sc: round(
        sc.range(5000).sample(True, 3.0, 1).count() / 5000
    ),
    "the seed decides the sample": lambda sc: [
        sc.range(99).sample(False, 0.5, 7).collect()
        == sc.range(99).sample(False, 0.5, seed).collect()
        for seed in (7, 8)
    ],
    "a negative fraction throws": lambda sc: sc.range(5).sample(False, -0.1).collect(),
    "takeSample gives exactly so many different records": lambda sc: len(
        set(sc.range(100).takeSample(False, 30, 1))
    ),
    "takeSample of more than there is gives all": lambda sc: sorted(
        sc.range(5).takeSample(False, 9, 1)
    ),
    "takeSample with replacement repeats": lambda sc: sc.parallelize(["x"]).takeSample(
        True, 3, 1
    ),
    "takeSample of a negative number throws": lambda sc: sc.range(5).takeSample(
        False, -1
    ),
    "randomSplit deals every record once": lambda sc: sorted(
        sc.union(sc.range(12).randomSplit([1, 2, 3], 5)).collect()
    ),
    "randomSplit normalises its weights": lambda sc: [
        round(part.count() / 2000)
        for part in sc.range(20_000).randomSplit([2, 0, 8], 5)
    ],
    "randomSplit throws without a positive weight": lambda sc: sc.range(5).randomSplit(
        [0, 0]
    ),
    "sampleByKey has a fraction for each key": lambda sc: (
        sc.range(6)
        .keyBy(lambda x: x % 2)
        .sampleByKey(False, {0: 0.0, 1: 1.0})
        .collect()
    ),
    "sampleByKey throws on a key without a fraction": lambda sc: (
        sc.range(6).keyBy(lambda x: x % 2).sampleByKey(False, {0: 0.5}).collect()
    ),
}
