import fc from "fast-check";
import { Milliseconds, Seconds } from "firesteel/streaming";
import { expect, test } from "vitest";
import { suiteContext } from "../support/context.js";
import { grouped, manualStream, outputOf, record, sorted } from "./harness.js";

const sc = suiteContext();
const add = (a, b) => a + b;
const subtract = (a, b) => a - b;

test("early windows are partial, and slides count from the start", async () => {
  const { ssc, advance } = manualStream(sc, 5500);
  const seen = record(
    ssc.queueStream([[1], [2], [3], [4], [5], [6]]).window(Seconds(3), Seconds(2)),
  );
  await advance(6);
  expect(seen).toEqual([
    [7, [1, 2]],
    [9, [2, 3, 4]],
    [11, [4, 5, 6]],
  ]);
});

test("every kind of window agrees with plain arrays", async () => {
  const pair = fc.tuple(fc.constantFrom("a", "b", 1, "1", null), fc.integer({ min: -3, max: 9 }));
  const batchesOf = fc.array(fc.array(pair, { maxLength: 6 }), { minLength: 6, maxLength: 10 });
  const seconds = fc.integer({ min: 1, max: 4 });
  const property = fc.asyncProperty(
    batchesOf,
    seconds,
    seconds,
    seconds,
    async (batches, length, slide, parts) => {
      const { ssc, advance } = manualStream(sc);
      const [w, s] = [Seconds(length), Seconds(slide)];
      const pairs = ssc.queueStream([...batches]);
      const words = pairs.mapValues((n) => `${n};`);
      const dropPrefix = (all, oldest) => all.slice(oldest.length);
      const sum = (numbers) => numbers.reduce(add, 0);
      const text = (numbers) => numbers.map((n) => `${n};`).join("");
      const byKey = (f) => (all) => grouped(all).map(([key, values]) => [key, f(values)]);
      const whole = (f) => (all) => (all.length > 0 ? [f(all.map(([, n]) => n))] : []);
      const cases = [
        [
          pairs
            .window(w, s)
            .glom()
            .reduce((a, b) => [...a, ...b])
            .filter((all) => all.length),
          (all) => (all.length ? [all] : []),
        ],
        [pairs.countByWindow(w, s), (all) => [all.length]],
        [
          pairs.map(([key]) => key).countByValueAndWindow(w, s, parts),
          byKey((values) => values.length),
        ],
        [pairs.groupByKeyAndWindow(w, s, parts), grouped],
        [words.reduceByKeyAndWindow(add, w, s, parts), byKey(text)],
        [words.reduceByKeyAndWindow(add, dropPrefix, w, s, parts), byKey(text)],
        [pairs.reduceByKeyAndWindow(add, subtract, w, s), byKey(sum)],
        [words.map(([, word]) => word).reduceByWindow(add, w, s), whole(text)],
        [pairs.map(([, n]) => n).reduceByWindow(add, subtract, w, s), whole(sum)],
      ].map(([stream, model]) => [record(stream), model]);
      await advance(batches.length);
      await ssc.stop(false);

      const ends = batches.map((_, i) => i + 1).filter((end) => end % slide === 0);
      for (const [seen, model] of cases) {
        expect(seen.map(([end, records]) => [end, sorted(records)])).toEqual(
          ends.map((end) => [
            end,
            sorted(model(batches.slice(Math.max(0, end - length), end).flat())),
          ]),
        );
      }
    },
  );
  await fc.assert(property, { seed: 6, numRuns: 8 });
});

test("a key leaves with its last record, and not when its total is 0", async () => {
  const batches = [[["a", 1]], [["a", -1]], [], [], [["a", 5]]];
  const totals = (pairs) => pairs.reduceByKeyAndWindow(add, subtract, Seconds(2));
  expect(await outputOf(sc, batches, totals)).toEqual([
    [["a", 1]],
    [["a", 0]],
    [["a", -1]],
    [],
    [["a", 5]],
  ]);
});

test("a filter that would make Spark throw only hides pairs", async () => {
  const batches = [[["a", 1]], [["a", 2]], [], []];
  const large = (pairs) =>
    pairs.reduceByKeyAndWindow(add, subtract, Seconds(2), Seconds(1), 2, ([, n]) => n > 2);
  expect(await outputOf(sc, batches, large)).toEqual([[], [["a", 3]], [], []]);
});

test("a window of windows slides by multiples of the inner slide", async () => {
  const nested = (numbers) => numbers.window(Seconds(2), Seconds(2)).window(Seconds(4));
  expect(await outputOf(sc, [[1], [2], [3], [4], [5], [6]], nested)).toEqual([
    [1, 2],
    [1, 2, 3, 4],
    [3, 4, 5, 6],
  ]);
});

test("a batch is computed once, however many windows it is in", async () => {
  const calls = sc.longAccumulator();
  const counting = (numbers) => numbers.map((n) => (calls.add(1), n)).window(Seconds(3));
  await outputOf(sc, [[1, 2], [3], [4], [5]], counting);
  expect(calls.value).toBe(5);
});

test("a reducer or an output that changes its input damages no window", async () => {
  const append = (a, b) => (a.push(...b), a);
  const batches = [1, 2, 3].map((n) => [["k", [n]]]);
  for (const inverse of [undefined, (all, oldest) => (all.splice(0, oldest.length), all)]) {
    const emptied = (pairs) =>
      pairs.reduceByKeyAndWindow(append, inverse, Seconds(2)).map(([, all]) => all.splice(0));
    expect(await outputOf(sc, batches, emptied)).toEqual([[[1]], [[1, 2]], [[2, 3]]]);
  }
});

test("lengths and slides that do not fit are refused at the call", () => {
  const numbers = manualStream(sc).ssc.queueStream([]);
  expect(() => numbers.window(Milliseconds(1500))).toThrow(
    /length \(1500 ms\) must be a multiple.*1000 ms/,
  );
  expect(() => numbers.window(Seconds(2), Seconds(2)).window(Seconds(4), Seconds(3))).toThrow(
    /slide \(3000 ms\)/,
  );
  expect(() => numbers.window(10)).toThrow(/such as Seconds\(10\), not 10/);
  expect(() => numbers.window(Seconds(0))).toThrow(/at least 1 ms/);
  expect(() => numbers.union(numbers.window(Seconds(2), Seconds(2)))).toThrow(/slide alike/);
  expect(() => numbers.reduceByKeyAndWindow(add, async () => 0, Seconds(2))).toThrow(/async/);
});
