// Executors have a `split` of their own. This process has the built-in one, which gives the answers.
import fc from "fast-check";
import { expect, test } from "vitest";
import { suiteContext, testContext } from "../../support/context.js";

const sc = suiteContext();

test("an executor's split is not the built-in one, but looks like it", async () => {
  const describe = () => {
    const { value, ...attributes } = Object.getOwnPropertyDescriptor(String.prototype, "split");
    return [`${value}`.includes("[native code]"), value.name, value.length, attributes];
  };
  const [, ...looks] = describe();
  expect(await sc.range(1).map(describe).first()).toEqual([false, ...looks]);
});

test("any text splits at any separator as it does on the driver", async () => {
  // "\xe1" and "a" differ only in the bit beyond ASCII.
  const unit = fc.constantFrom(" ", ",", "a", "b", "1", "\0", "\x7f", "\xe1", "€", "\ud83d", "😀");
  const cases = fc.sample(
    fc.tuple(fc.string({ unit, maxLength: 40, size: "max" }), fc.string({ unit, maxLength: 3 })),
    { seed: 1, numRuns: 30_000 },
  );
  const split = ([text, separator]) => JSON.stringify(text.split(separator));
  expect(await sc.parallelize(cases).map(split).collect()).toEqual(cases.map(split));
});

test("a long text keeps all its parts", async () => {
  const lengths = [4095, 4096, 4097, 100_000];
  const count = (length) => ",".repeat(length).split(",").length;
  expect(await sc.parallelize(lengths).map(count).collect()).toEqual(lengths.map((n) => n + 1));
});

test("limits, patterns, other receivers and errors are as built in", async () => {
  const calls = () =>
    [
      () => "a,b,c".split(",", 2),
      () => "a,b,c".split(",", 0),
      () => "a1b22c".split(/(\d)+/),
      () => "a undefined b".split(),
      () => "anullb".split(null),
      () => "a1b".split(1),
      () => "a,b".split({ [Symbol.split]: (text, limit) => [typeof text, limit] }),
      () => new String("a,b").split(","),
      () => String.prototype.split.call(1.5, "."),
      () => String.prototype.split.call(null, ","),
    ].map((call) => {
      try {
        return call();
      } catch (error) {
        return String(error);
      }
    });
  expect(await sc.range(1).map(calls).first()).toEqual(calls());
});

test("the parts are the caller's own, and split can be captured", async () => {
  const { split } = String.prototype;
  const twice = (line) => [split.call(line, " ").reverse(), line.split(" ")];
  expect(await sc.parallelize(["to be"]).map(twice).first()).toEqual(twice("to be"));
});

test("executors with frozen built-in objects keep the built-in split", async () => {
  const options = "--frozen-intrinsics --no-warnings";
  const frozen = testContext({ "spark.executorEnv.NODE_OPTIONS": options }, "local[1]");
  const look = (line) => [Object.isFrozen(String.prototype), line.split(" ")];
  expect(await frozen.parallelize(["to be"]).map(look).first()).toEqual([true, ["to", "be"]]);
});
