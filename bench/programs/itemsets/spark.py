import sys

from helpers import checksum, hash_items, timed
from pyspark import SparkContext
from pyspark.mllib.fpm import FPGrowth

sc = SparkContext()


def job() -> list[str]:
    # Spark reads a gzip file as one partition.
    lines = sc.textFile(sys.argv[1]).repartition(sc.defaultParallelism)
    baskets = lines.map(lambda line: list(map(int, line.split()))).cache()
    itemsets = FPGrowth.train(baskets, float(sys.argv[2])).freqItemsets()
    result = checksum(itemsets.map(lambda one: hash_items(one.items, one.freq)))
    baskets.unpersist()
    return result


timed(job)
sc.stop()
