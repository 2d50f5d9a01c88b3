// Transformations that match pairs by key.
import { type Programs, sorted } from "../../vocabulary.js";

const left = (sc) =>
  sc.parallelize(
    [
      [1, "a"],
      [2, "b"],
      [2, "c"],
      [3, "d"],
    ],
    1,
  );
const right = (sc) =>
  sc.parallelize(
    [
      [2, "x"],
      [2, "y"],
      [3, "z"],
      [4, "w"],
    ],
    1,
  );

export default {
  join: async (sc) => sorted(await left(sc).join(right(sc)).collect()),
  "join has the left values outermost": (sc) => left(sc).join(right(sc), 1).lookup(2),
  "join with itself": async (sc) => {
    const pairs = left(sc);
    return sorted(await pairs.join(pairs).values().collect());
  },
  "join of a join nests": (sc) => left(sc).join(right(sc), 1).join(left(sc), 1).lookup(3),
  "join matches null keys": (sc) =>
    sc
      .parallelize([[null, 1]], 1)
      .join(sc.parallelize([[null, 2]], 1))
      .collect(),
  "join does not match a number with its text": (sc) =>
    left(sc)
      .join(sc.parallelize([["1", "x"]], 1))
      .collect(),
  "join with no partitions": (sc) => left(sc).join(sc.emptyRDD()).collect(),
  leftOuterJoin: async (sc) => sorted(await left(sc).leftOuterJoin(right(sc)).collect()),
  "leftOuterJoin with no partitions": async (sc) =>
    sorted(await left(sc).leftOuterJoin(sc.emptyRDD()).collect()),
  rightOuterJoin: async (sc) => sorted(await left(sc).rightOuterJoin(right(sc)).collect()),
  fullOuterJoin: async (sc) => sorted(await left(sc).fullOuterJoin(right(sc), 3).collect()),
  "cogroup gives a missing side an empty group": (sc) =>
    left(sc)
      .cogroup(right(sc))
      .mapValues((groups) => groups.map(sorted))
      .collectAsMap(),
  "groupWith three others": (sc) =>
    left(sc)
      .groupWith(right(sc), sc.emptyRDD(), left(sc))
      .mapValues((groups) => groups.map((g) => g.length))
      .collectAsMap(),
  "subtractByKey keeps every pair of the other keys": async (sc) =>
    sorted(
      await left(sc)
        .subtractByKey(sc.parallelize([[3, null]], 1))
        .collect(),
    ),
  "joins take a partition count": (sc) =>
    Promise.all(
      ["join", "cogroup", "subtractByKey"].map((join) =>
        left(sc)[join](right(sc), 5).getNumPartitions(),
      ),
    ),
} satisfies Programs;
