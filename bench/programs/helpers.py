"""The twins of timed.ts, checksum.ts and scramble.ts."""

import os
import time
from collections.abc import Callable, Iterable

from pyspark import RDD, SparkContext

BITS = 2**32 - 1


def timed(job: Callable[[], list[str]]) -> None:
    for _ in range(int(os.environ.get("BENCH_REPEATS", "1"))):
        start = time.perf_counter()
        lines = job()
        seconds = time.perf_counter() - start
        print(*lines, f"#seconds {seconds}", sep="\n")


def drop_caches(sc: SparkContext) -> None:
    """Those that Spark's own libraries leave behind too, which only the JVM lists."""
    for rdd in sc._jsc.getPersistentRDDs().values():
        rdd.unpersist()


def hash_items(items: Iterable[int], seed: int) -> int:
    for item in items:
        seed *= 2 * item + 3
    return seed & BITS


def checksum(hashes: RDD[int]) -> list[str]:
    count, total = hashes.aggregate(
        (0, 0),
        lambda so_far, one: (so_far[0] + 1, so_far[1] + one),
        lambda a, b: (a[0] + b[0], a[1] + b[1]),
    )
    return [f"count {count}", f"checksum {total & BITS}"]


def scramble(n: int) -> int:
    bits = (n ^ (n >> 16)) * 0x45D9F3B & BITS
    return ((bits ^ (bits >> 16)) * 0x45D9F3B & BITS) >> 1
