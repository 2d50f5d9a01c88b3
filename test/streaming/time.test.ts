import { Durations, ManualClock, Milliseconds, Minutes, Seconds, Time } from "firesteel/streaming";
import { expect, test } from "vitest";

test("durations are whole milliseconds, and print as Spark's do", () => {
  expect([Seconds(1.1), Minutes(0.5), Durations.milliseconds(7)].map(String)).toEqual([
    "1100 ms",
    "30000 ms",
    "7 ms",
  ]);
  expect([999, 1500, 90_000, 5_400_000].map((ms) => Milliseconds(ms).prettyPrint())).toEqual([
    "999 ms",
    "1.5 s",
    "1.5 m",
    "1.50 h",
  ]);
  expect(Seconds(3).plus(Seconds(1)).minus(Seconds(2)).times(3)).toEqual(Seconds(6));
  expect(Seconds(3).div(Seconds(2))).toBe(1.5);
  expect([
    Seconds(4).isMultipleOf(Seconds(2)),
    Seconds(3).isMultipleOf(Seconds(2)),
    Seconds(0).isZero,
  ]).toEqual([true, false, true]);
  expect([Seconds(1).min(Seconds(2)), Seconds(1).max(Seconds(2))]).toEqual([
    Seconds(1),
    Seconds(2),
  ]);
  for (const bad of [0.0001, NaN, "1", undefined])
    expect(() => Seconds(bad)).toThrow(/whole number/);
});

test("times are compared, floored and stepped through", () => {
  const [early, late] = [new Time(1500), new Time(3500)];
  const order = (a, b) => [a.less(b), a.lessEq(b), a.greater(b), a.greaterEq(b), a.equals(b)];
  expect(order(early, late)).toEqual([true, true, false, false, false]);
  expect(order(late, late)).toEqual([false, true, false, true, true]);
  expect(late.minus(early)).toStrictEqual(Seconds(2));
  expect(late.minus(Seconds(2))).toStrictEqual(early);
  expect([late.floor(Seconds(1)), late.floor(Seconds(1), new Time(700))].map(Number)).toEqual([
    3000, 2700,
  ]);
  expect(early.until(late, Seconds(1)).map(Number)).toEqual([1500, 2500]);
  expect(early.to(late, Seconds(1)).map(Number)).toEqual([1500, 2500, 3500]);
  expect(late.to(early, Seconds(1))).toEqual([]);
});

test("a manual clock runs what falls due in order, each at its own time", async () => {
  const clock = new ManualClock(100);
  const seen = [];
  const note = async () => void seen.push(clock.now());
  clock.schedule(300, note);
  clock.schedule(200, async () => void clock.schedule(250, note));
  clock.schedule(260, note)();
  clock.schedule(501, note);
  await Promise.all([clock.advance(Milliseconds(200)), clock.advance(Milliseconds(200))]);
  expect([seen, clock.now()]).toEqual([[250, 300], 500]);
  expect(() => clock.advance(1000)).toThrow(/Duration/);
});
