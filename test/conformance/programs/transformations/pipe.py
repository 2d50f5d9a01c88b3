"""Partitions sent through another program."""

from collections.abc import Callable

from pyspark import SparkContext

PROGRAMS: dict[str, Callable[[SparkContext], object]] = {
    "a command": lambda sc: (
        sc.parallelize(["ab", "", "cd"]).pipe("tr a-z A-Z").collect()
    ),
    "numbers come back as text": lambda sc: sc.range(3).pipe("cat").collect(),
    "one process for each partition, empty or not": lambda sc: (
        sc.parallelize([1, 2], 3).pipe("awk 'END { print NR }'").collect()
    ),
    "a quoted argument stays whole": lambda sc: (
        sc.parallelize(["a b"], 1).pipe("sed 's/a b/c  d/'").collect()
    ),
    "environment variables": lambda sc: (
        sc.range(0).pipe("printenv FRUIT", {"FRUIT": "fig"}).collect()
    ),
    "text beyond ASCII": lambda sc: (
        sc.parallelize(["żółć", "日本", "🙂"]).pipe("cat").collect()
    ),
    "more data than a pipe holds": lambda sc: (
        sc.range(50_000).pipe("cat").map(int).sum()
    ),
    "an exit code is ignored on request": lambda sc: (
        sc.range(4).pipe("grep 3", {}, False).collect()
    ),
    "a checked exit code throws": lambda sc: (
        sc.range(4).pipe("grep 3", {}, True).collect()
    ),
    "a missing program throws": lambda sc: (
        sc.range(4).pipe("no-such-program").collect()
    ),
}
