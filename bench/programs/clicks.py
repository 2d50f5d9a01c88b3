"""The twin of clicks.ts."""

import sys
from collections.abc import Callable
from datetime import datetime
from queue import Queue
from tempfile import TemporaryDirectory

from helpers import checksum, drop_caches, scramble
from pyspark import RDD, SparkConf, SparkContext
from pyspark.streaming import DStream, StreamingContext

Counts = DStream[tuple[int, int]]

LONGEST_BATCH_SECONDS = 120

# Spark pickles the outputs, so they cannot add to a local.
reports: Queue[str] = Queue()


def context_with_manual_clock() -> SparkContext:
    clock = "org.apache.spark.util.ManualClock"
    return SparkContext(conf=SparkConf().set("spark.streaming.clock", clock))


def count_clicks(sc: SparkContext, count: Callable[[Counts], Counts]) -> list[str]:
    batches, size, users = map(int, sys.argv[1:])
    queue = [
        sc.range(batch * size, (batch + 1) * size).map(
            lambda click: (scramble(click) % users, 1)
        )
        for batch in range(batches)
    ]
    ssc = StreamingContext(sc, 1)
    with TemporaryDirectory() as folder:
        ssc.checkpoint(folder)  # Spark refuses states and inverse windows without one.
        count(ssc.queueStream(queue)).foreachRDD(report)
        ssc.start()
        try:
            return [run_batch(ssc) for _ in range(batches)]
        finally:
            ssc.stop(stopSparkContext=False)
            drop_caches(sc)


def run_batch(ssc: StreamingContext) -> str:
    ssc._jssc.ssc().scheduler().clock().advance(1000)
    return reports.get(timeout=LONGEST_BATCH_SECONDS)


def report(time: datetime, counts: RDD[tuple[int, int]]) -> None:
    sums = checksum(counts.map(lambda pair: (2 * pair[0] + 1) * pair[1]))
    reports.put(f"{round(time.timestamp() * 1000)} ms: {', '.join(sums)}")
