"""Reads [reader, path, minPartitions] triples, and prints the sizes of Spark's partitions."""

import json
import sys

from pyspark import SparkContext


def main() -> None:
    with SparkContext() as sc:
        sizes = [
            getattr(sc, reader)(path, partitions).glom().map(len).collect()
            for reader, path, partitions in json.load(sys.stdin)
        ]
    print(json.dumps(sizes))


if __name__ == "__main__":
    main()
