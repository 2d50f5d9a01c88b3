import { readdirSync } from "node:fs";
import { join } from "node:path";
import { Seconds, Time } from "firesteel/streaming";
import { expect, onTestFinished, test, vi } from "vitest";
import { suiteContext, tempFolder } from "../support/context.js";
import { watchWarnings } from "../support/warnings.js";
import { manualStream, outputOf, record, sorted } from "./harness.js";

const sc = suiteContext();
const add = (a, b) => a + b;
const words = [["b", "a", "b", "cc"], [], ["a"]];
const lengths = (stream) => stream.map((word) => [word.length, word]);

test.each([
  ["map", (s) => s.map((w) => w + w), [["bb", "aa", "bb", "cccc"], [], ["aa"]]],
  ["mapAsync", (s) => s.mapAsync(async (w) => w.length), [[1, 1, 1, 2], [], [1]]],
  ["flatMap", (s) => s.flatMap((w) => [...w]), [["b", "a", "b", "c", "c"], [], ["a"]]],
  ["filter", (s) => s.filter((w) => w !== "b"), [["a", "cc"], [], ["a"]]],
  ["glom", (s) => s.repartition(1).glom(), [[words[0]], [[]], [["a"]]]],
  [
    "mapPartitions",
    (s) => s.mapPartitions((all) => [all.toArray().join("")]),
    [
      ["ba", "bcc"],
      ["", ""],
      ["", "a"],
    ],
  ],
  [
    "mapPartitionsWithIndex",
    (s) => s.mapPartitionsWithIndex((i, all) => all.map(() => i)),
    [[0, 0, 1, 1], [], [1]],
  ],
  ["reduce", (s) => s.reduce(add), [["babcc"], [], ["a"]]],
  ["count", (s) => s.count(), [[4], [0], [1]]],
  [
    "countByValue",
    (s) => s.countByValue(1),
    [
      [
        ["b", 2],
        ["a", 1],
        ["cc", 1],
      ],
      [],
      [["a", 1]],
    ],
  ],
  ["union", (s) => s.union(s.count()), [[...words[0], 4], [0], ["a", 1]]],
  [
    "ssc.union",
    (s, ssc) => ssc.union([s.count(), s.count(), s.count()]),
    [
      [4, 4, 4],
      [0, 0, 0],
      [1, 1, 1],
    ],
  ],
  [
    "reduceByKey",
    (s) => lengths(s).reduceByKey(add, 1),
    [
      [
        [1, "bab"],
        [2, "cc"],
      ],
      [],
      [[1, "a"]],
    ],
  ],
  [
    "groupByKey",
    (s) => lengths(s).groupByKey(1),
    [
      [
        [1, ["b", "a", "b"]],
        [2, ["cc"]],
      ],
      [],
      [[1, ["a"]]],
    ],
  ],
  [
    "combineByKey",
    (s) =>
      lengths(s).combineByKey(
        () => 1,
        (n) => n + 1,
        add,
        1,
      ),
    [
      [
        [1, 3],
        [2, 1],
      ],
      [],
      [[1, 1]],
    ],
  ],
  ["mapValues", (s) => lengths(s.reduce(add)).mapValues((w) => w[0]), [[[5, "b"]], [], [[1, "a"]]]],
  [
    "flatMapValues",
    (s) => lengths(s).flatMapValues((w) => w.slice(1).split("")),
    [[[2, "c"]], [], []],
  ],
  [
    "transform",
    (s) =>
      s.transform((batch, time) =>
        batch
          .distinct()
          .sortBy((w) => w)
          .map((w) => w + time.milliseconds),
      ),
    [["a1000", "b1000", "cc1000"], [], ["a3000"]],
  ],
  [
    "an async transform",
    (s) => s.transform(async (batch) => sc.parallelize(await batch.take(1))),
    [["b"], [], ["a"]],
  ],
  [
    "transformWith",
    (s) => s.count().transformWith(s.reduce(add), (a, b) => a.cartesian(b)),
    [[[4, "babcc"]], [], [[1, "a"]]],
  ],
  [
    "ssc.transform",
    (s, ssc) => ssc.transform([s, s.count()], ([, counts], time) => counts.map((n) => n + +time)),
    [[1004], [2000], [3001]],
  ],
])("%s", async (_, build, expected) => {
  expect(await outputOf(sc, words, build)).toEqual(expected);
});

test.each([
  ["join", [["b", [2, "x"]]]],
  [
    "leftOuterJoin",
    [
      ["a", [1, undefined]],
      ["b", [2, "x"]],
    ],
  ],
  [
    "rightOuterJoin",
    [
      ["b", [2, "x"]],
      ["c", [undefined, "y"]],
    ],
  ],
  [
    "fullOuterJoin",
    [
      ["a", [1, undefined]],
      ["b", [2, "x"]],
      ["c", [undefined, "y"]],
    ],
  ],
  [
    "cogroup",
    [
      ["a", [[1], []]],
      ["b", [[2], ["x"]]],
      ["c", [[], ["y"]]],
    ],
  ],
])("%s matches batches of the same time", async (method, expected) => {
  const left = [
    [
      ["a", 1],
      ["b", 2],
    ],
  ];
  const joined = (stream, ssc) =>
    stream[method](
      ssc.queueStream([
        [
          ["b", "x"],
          ["c", "y"],
        ],
      ]),
    );
  expect((await outputOf(sc, left, joined, 2)).map(sorted)).toEqual([expected, []]);
});

test("a function is captured again for each batch", async () => {
  const { ssc, advance } = manualStream(sc);
  let factor = 1;
  const seen = record(ssc.queueStream([], true, [1]).map((n) => n * factor));
  await advance();
  factor = 7;
  await advance();
  expect(seen).toEqual([
    [1, [1]],
    [2, [7]],
  ]);
});

test("a stream that no output needs is never computed, and a cached one is computed once", async () => {
  const { ssc, advance } = manualStream(sc);
  const calls = sc.longAccumulator();
  const numbers = ssc.queueStream([[1, 2], [3]]);
  numbers.transform(() => expect.unreachable());
  const cached = numbers.map((n) => (calls.add(1), n)).cache();
  const [first, second] = [record(cached), record(cached)];
  await advance(2);
  expect([first, calls.value]).toEqual([second, 3]);
});

test("the shuffle of a Dataset that each batch joins with is kept", async () => {
  const calls = sc.longAccumulator();
  const names = sc
    .parallelize([1, 2])
    .map((id) => (calls.add(1), [id, `user ${id}`]))
    .partitionBy(2);
  const stages = [];
  const listener = { onStageSubmitted: ({ name }) => stages.push(name.split(" ")[0]) };
  sc.addSparkListener(listener);
  onTestFinished(() => sc.removeSparkListener(listener));
  const joined = (pairs) => pairs.transform((batch) => batch.join(names).values());
  const output = await outputOf(
    sc,
    [1, 2, 1, 2].map((id) => [[id, "hi"]]),
    joined,
  );
  expect(output.flat().map(([, name]) => name)).toEqual(["user 1", "user 2", "user 1", "user 2"]);
  expect(stages.filter((name) => name === "partitionBy")).toHaveLength(1);
});

test("print has Spark's format", async () => {
  const { ssc, advance } = manualStream(sc);
  const log = vi.spyOn(console, "log").mockImplementation(() => {});
  onTestFinished(() => log.mockRestore());
  ssc
    .queueStream([
      ["a", ["b", 1], "c"],
      ["a", "b"],
    ])
    .print(2);
  await advance(3);
  const rule = "-------------------------------------------";
  expect(log.mock.calls.flat()).toEqual([
    `${rule}\nTime: 1000 ms\n${rule}\na\n["b",1]\n...\n`,
    `${rule}\nTime: 2000 ms\n${rule}\na\nb\n`,
    `${rule}\nTime: 3000 ms\n${rule}\n`,
  ]);
});

test("each batch is saved to a folder of its own, which a replay replaces", async () => {
  const folder = tempFolder();
  for (const batch of [["old", "older"], ["new"]]) {
    const { ssc, advance } = manualStream(sc);
    const lines = ssc.queueStream([batch]);
    lines.saveAsTextFiles(join(folder, "text"), "txt");
    lines.map((line) => new Set([line])).saveAsObjectFiles(join(folder, "sets"));
    await advance(2);
  }
  expect(readdirSync(folder).sort()).toEqual([
    "sets-1000",
    "sets-2000",
    "text-1000.txt",
    "text-2000.txt",
  ]);
  expect(await sc.textFile(join(folder, "text-*")).collect()).toEqual(["new"]);
  expect(await sc.objectFile(join(folder, "sets-1000")).collect()).toEqual([new Set(["new"])]);
});

test("slice gives the batches that are remembered, and says so if one is not", async () => {
  const { ssc, advance } = manualStream(sc);
  ssc.remember(Seconds(2));
  const numbers = ssc.queueStream([[1], [2], [3], [4], [5]]);
  const windows = numbers.window(Seconds(2));
  let first;
  windows.foreachRDD((batch) => (first ??= batch));
  await advance(5);
  const slice = windows.slice(new Time(3500), new Time(9000));
  expect(await Promise.all(slice.map((batch) => batch.collect()))).toEqual([
    [2, 3],
    [3, 4],
    [4, 5],
  ]);
  expect(await numbers.compute(new Time(4000)).collect()).toEqual([4]);
  expect(numbers.compute(new Time(4500))).toBeUndefined();
  expect(() => numbers.slice(new Time(0), new Time(5000))).toThrow(/1000 ms is gone.*ssc.remember/);
  await advance();
  await expect(first.collect()).rejects.toThrow(/ssc.remember/);
  expect([windows.slideDuration, windows.context, windows.dependencies.length]).toEqual([
    Seconds(1),
    ssc,
    1,
  ]);
});

test("misuse is refused at the call, and a task's error names the line that declared it", async () => {
  watchWarnings();
  const numbers = manualStream(sc).ssc.queueStream([]);
  expect(() => numbers.map(async (n) => n)).toThrow(/mapAsync/);
  expect(() => numbers.map(() => numbers)).toThrow(/is a DStream/);
  expect(() => numbers.repartition(0)).toThrow(/numPartitions/);
  expect(() => numbers.union(sc.range(1))).toThrow(/use transform/);
  expect(() => numbers.union(manualStream(sc).ssc.queueStream([]))).toThrow(
    /different StreamingContexts/,
  );
  expect(() => numbers.foreachRDD()).toThrow(/needs a function/);
  await expect(outputOf(sc, [[1]], (s) => s.transform(() => [1]))).rejects.toThrow(
    /must return a Dataset/,
  );
  await expect(outputOf(sc, [[null]], (s) => s.map((n) => n.x))).rejects.toThrow(
    /^map at .*operations.test.ts:\d+/,
  );
});
