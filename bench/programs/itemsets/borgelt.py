"""Christian Borgelt's FP-growth in C, through pyfim. It uses one core."""

import gc
import gzip
import math
import os
import sys
import time

import fim  # type: ignore[import-not-found]

Itemset = tuple[tuple[int, ...], int]


def mine(path: str, min_support: float) -> list[Itemset]:
    with gzip.open(path, "rb") as lines:
        baskets = [list(map(int, line.split())) for line in lines]
    min_count = math.ceil(min_support * len(baskets))
    # pyfim leaves out an itemset that every basket holds. Beside an empty basket there is none.
    baskets.append([])
    itemsets: list[Itemset] = fim.fpgrowth(baskets, supp=-min_count)
    return itemsets


def run_once(path: str, min_support: float) -> None:
    start = time.perf_counter()
    itemsets = mine(path, min_support)
    # The checksum is not timed: it would measure Python, and not the C.
    seconds = time.perf_counter() - start
    total = sum(
        freq * math.prod([2 * item + 3 for item in items]) for items, freq in itemsets
    )
    print(f"count {len(itemsets)}\nchecksum {total % 2**32}\n#seconds {seconds}")


gc.disable()  # Or Python searches the growing result for cycles, over and over.
for _ in range(int(os.environ.get("BENCH_REPEATS", "1"))):
    run_once(sys.argv[1], float(sys.argv[2]))
