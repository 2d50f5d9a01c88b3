"""Accumulators, broadcasts, and what tasks know."""

from collections.abc import Callable

from pyspark import AccumulatorParam, SparkContext, TaskContext


class Longest(AccumulatorParam[str]):
    def zero(self, value: str) -> str:
        return ""

    def addInPlace(self, value1: str, value2: str) -> str:
        return max(value1, value2, key=len)


def task() -> TaskContext:
    context = TaskContext.get()
    assert context
    return context


def starting_value(sc: SparkContext) -> object:
    total = sc.accumulator(100)
    sc.range(0, 5, 1, 3).foreach(total.add)
    return total.value


def visits_partitions(sc: SparkContext) -> object:
    visits = sc.accumulator(0)
    sc.parallelize([1], 3).foreachPartition(lambda _: visits.add(1))
    return visits.value


def recomputing(sc: SparkContext) -> object:
    calls = sc.accumulator(0)
    rdd = sc.range(4).map(lambda _: calls.add(1))
    return [calls.value, rdd.count(), calls.value, rdd.count(), calls.value]


def cached_once(sc: SparkContext) -> object:
    calls = sc.accumulator(0)
    rdd = sc.range(4).map(lambda _: calls.add(1)).cache()
    return [
        rdd.count(),
        rdd.count(),
        calls.value,
        rdd.unpersist(True).count(),
        calls.value,
    ]


def shuffled_once(sc: SparkContext) -> object:
    calls = sc.accumulator(0)
    rdd = sc.range(4).keyBy(lambda _: calls.add(1)).groupByKey()
    return [rdd.count(), rdd.count(), calls.value]


def take_counts(sc: SparkContext) -> object:
    calls = sc.accumulator(0)
    sc.range(100).map(lambda _: calls.add(1)).take(3)
    return calls.value


def own_addition(sc: SparkContext) -> object:
    word = sc.accumulator("", Longest())
    sc.parallelize(["fig", "banana", "pear"]).foreach(word.add)
    return word.value


def driver_sets(sc: SparkContext) -> object:
    total = sc.accumulator(0.5)
    total.value = 10.25
    total.add(1)
    sc.range(3).foreach(total.add)
    return total.value


def read_in_task(sc: SparkContext) -> object:
    total = sc.accumulator(0)
    return sc.range(2).map(lambda _: total.value).collect()


def captured_copy(sc: SparkContext) -> object:
    seen: list[int] = []
    sc.range(4).foreach(lambda x: seen.append(x))
    return seen


def nested_dataset(sc: SparkContext) -> object:
    other = sc.range(2)
    return sc.range(2).map(lambda _: other.count()).collect()


def broadcast_table(sc: SparkContext) -> object:
    names = sc.broadcast({0: "zero", 2: "two"})
    return [sc.range(3).map(lambda x: names.value.get(x)).collect(), names.value]


def broadcast_unpersisted(sc: SparkContext) -> object:
    factor = sc.broadcast(3)
    before = sc.range(3).map(lambda x: x * factor.value).collect()
    factor.unpersist(True)
    return [before, sc.range(3).map(lambda x: x + factor.value).collect()]


def broadcast_destroyed(sc: SparkContext) -> object:
    factor = sc.broadcast(3)
    factor.destroy()
    return sc.range(3).map(lambda x: x * factor.value).collect()


def local_properties(sc: SparkContext) -> object:
    sc.setLocalProperty("fruit", "fig")
    return (
        sc.parallelize(["fruit", "nut"])
        .map(lambda name: task().getLocalProperty(name))
        .collect()
    )


PROGRAMS: dict[str, Callable[[SparkContext], object]] = {
    "an accumulator counts its starting value once": starting_value,
    "foreachPartition visits empty partitions": visits_partitions,
    "recomputing counts again": recomputing,
    "a cache is computed once, until unpersist": cached_once,
    "a shuffle is written once": shuffled_once,
    "take counts only what it consumed": take_counts,
    "an accumulator with its own addition": own_addition,
    "the driver may set and add": driver_sets,
    "reading an accumulator in a task throws": read_in_task,
    "a task's changes to what it captured stay in the task": captured_copy,
    "using a Dataset in a task throws": nested_dataset,
    "a broadcast is read by tasks and by the driver": broadcast_table,
    "a broadcast outlives unpersist": broadcast_unpersisted,
    "a destroyed broadcast throws": broadcast_destroyed,
    "broadcasting a Dataset throws": lambda sc: sc.broadcast(sc.range(2)),
    "a task knows its partition and attempt": lambda sc: (
        sc.range(3)
        .map(lambda _: (task().partitionId(), task().attemptNumber(), task().cpus()))
        .collect()
    ),
    "the driver is no task": lambda sc: TaskContext.get(),
    "local properties reach tasks": local_properties,
}
