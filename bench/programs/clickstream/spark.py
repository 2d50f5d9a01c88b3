import math
import sys
from collections.abc import Iterable
from operator import add, itemgetter

from helpers import drop_caches, timed
from pyspark import RDD, SparkContext
from pyspark.ml.fpm import FPGrowth
from pyspark.mllib.fpm import PrefixSpan
from pyspark.sql import SparkSession

sc = SparkContext()
spark = SparkSession(sc)
first = itemgetter(0)  # For sortBy, since the types of sortByKey lose the key's.


def listed(pages: Iterable[int]) -> str:
    return ",".join(map(str, pages))


def describe_page_sets(visits: RDD[list[int]]) -> list[str]:
    """In Python, only the DataFrame API has association rules."""
    rows = visits.map(lambda pages: (list(set(pages)),))
    baskets = spark.createDataFrame(rows, "items array<int>").cache()
    model = FPGrowth(minSupport=0.01, minConfidence=0.4).fit(baskets)
    page_sets = model.freqItemsets.cache().sort("freq", ascending=False).collect()
    rules = model.associationRules.sort("confidence", ascending=False).collect()
    spark.catalog.clearCache()
    return [f"set {listed(sorted(items))} {freq}" for items, freq in page_sets] + [
        f"rule {listed(sorted(rule.antecedent))} {listed(rule.consequent)} "
        f"{math.floor(rule.confidence * 1e6 + 0.5)}"
        for rule in rules
    ]


def describe_paths(visits: RDD[list[int]]) -> list[str]:
    sequences = visits.map(lambda pages: [[page] for page in pages])
    paths = PrefixSpan.train(sequences, 0.005, 15).freqSequences().cache()
    by_length = paths.keyBy(lambda path: len(path.sequence))
    counts = by_length.mapValues(lambda _: 1).reduceByKey(add).sortBy(first).collect()
    total = paths.count()
    best_by_length = (
        by_length.groupByKey()
        .mapValues(lambda group: max(group, key=lambda path: path.freq))
        .sortBy(first)
        .collect()
    )
    return [
        *(f"length {length} {count}" for length, count in counts),
        *(
            f"best {listed(page for [page] in path.sequence)} {path.freq}"
            for _, path in best_by_length
        ),
        f"total {total}",
    ]


def job() -> list[str]:
    visits = (
        sc.textFile(sys.argv[1])
        .repartition(sc.defaultParallelism)  # Spark reads a gzip file as one partition.
        .filter(lambda line: line[:1].isdigit())
        .map(lambda line: list(map(int, line.split())))
        .cache()
    )
    lines = describe_page_sets(visits) + describe_paths(visits)
    drop_caches(sc)
    return lines


timed(job)
sc.stop()
