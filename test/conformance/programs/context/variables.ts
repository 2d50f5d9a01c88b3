// Accumulators, broadcasts, and what tasks know.
import { TaskContext } from "firesteel";
import { type Programs, throws } from "../../vocabulary.js";

const longest = { zero: () => "", addInPlace: (a, b) => (b.length > a.length ? b : a) };

export default {
  "an accumulator counts its starting value once": async (sc) => {
    const total = sc.accumulator(100);
    await sc.range(0, 5, 1, 3).foreach((x) => total.add(x));
    return total.value;
  },
  "foreachPartition visits empty partitions": async (sc) => {
    const visits = sc.accumulator(0);
    await sc.parallelize([1], 3).foreachPartition(() => visits.add(1));
    return visits.value;
  },
  "recomputing counts again": async (sc) => {
    const calls = sc.accumulator(0);
    const rdd = sc.range(4).map(() => calls.add(1));
    return [calls.value, await rdd.count(), calls.value, await rdd.count(), calls.value];
  },
  "a cache is computed once, until unpersist": async (sc) => {
    const calls = sc.accumulator(0);
    const rdd = sc
      .range(4)
      .map(() => calls.add(1))
      .cache();
    return [
      await rdd.count(),
      await rdd.count(),
      calls.value,
      await rdd.unpersist(true).count(),
      calls.value,
    ];
  },
  "a shuffle is written once": async (sc) => {
    const calls = sc.accumulator(0);
    const rdd = sc
      .range(4)
      .keyBy(() => calls.add(1))
      .groupByKey();
    return [await rdd.count(), await rdd.count(), calls.value];
  },
  "take counts only what it consumed": async (sc) => {
    const calls = sc.accumulator(0);
    await sc
      .range(100)
      .map(() => calls.add(1))
      .take(3);
    return calls.value;
  },
  "an accumulator with its own addition": async (sc) => {
    const word = sc.accumulator("", longest);
    await sc.parallelize(["fig", "banana", "pear"]).foreach((w) => word.add(w));
    return word.value;
  },
  "the driver may set and add": async (sc) => {
    const total = sc.accumulator(0.5);
    total.value = 10.25;
    total.add(1);
    await sc.range(3).foreach((x) => total.add(x));
    return total.value;
  },
  "reading an accumulator in a task throws": throws(/only add/, (sc) => {
    const total = sc.accumulator(0);
    return sc
      .range(2)
      .map(() => total.value)
      .collect();
  }),
  "a task's changes to what it captured stay in the task": async (sc) => {
    const seen = [];
    await sc.range(4).foreach((x) => seen.push(x));
    return seen;
  },
  "using a Dataset in a task throws": throws(/is a Dataset/, (sc) => {
    const other = sc.range(2);
    return sc
      .range(2)
      .map(() => other.count())
      .collect();
  }),
  "a broadcast is read by tasks and by the driver": async (sc) => {
    const names = sc.broadcast(
      new Map([
        [0, "zero"],
        [2, "two"],
      ]),
    );
    return [
      await sc
        .range(3)
        .map((x) => names.value.get(x))
        .collect(),
      names.value,
    ];
  },
  "a broadcast outlives unpersist": async (sc) => {
    const factor = sc.broadcast(3);
    const before = await sc
      .range(3)
      .map((x) => x * factor.value)
      .collect();
    factor.unpersist(true);
    return [
      before,
      await sc
        .range(3)
        .map((x) => x + factor.value)
        .collect(),
    ];
  },
  "a destroyed broadcast throws": throws(/destroy/, (sc) => {
    const factor = sc.broadcast(3);
    factor.destroy();
    return sc
      .range(3)
      .map((x) => x * factor.value)
      .collect();
  }),
  "broadcasting a Dataset throws": throws(/is a Dataset/, (sc) => sc.broadcast(sc.range(2))),
  "a task knows its partition and attempt": (sc) =>
    sc
      .range(3)
      .map(() => TaskContext.get())
      .map((task) => [task.partitionId, task.attemptNumber, task.cpus])
      .collect(),
  "the driver is no task": () => TaskContext.get(),
  "local properties reach tasks": (sc) => {
    sc.setLocalProperty("fruit", "fig");
    return sc
      .parallelize(["fruit", "nut"])
      .map((name) => TaskContext.get().getLocalProperty(name))
      .collect();
  },
} satisfies Programs;
