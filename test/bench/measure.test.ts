import { expect, test } from "vitest";
import { measure } from "../../bench/measure.js";
import { describeMemory, rowsOf } from "../../bench/report.js";

const MB = 2 ** 20;

const node = (name, code) => ({
  name,
  role: "single",
  command: { file: process.execPath, args: ["-e", code] },
});

/** Prints the lines that `expression` gives for job `i`, and claims that the job took `i` seconds. */
const printing = (name, expression) =>
  node(
    name,
    `for (let i = 1; i <= process.env.BENCH_REPEATS; i++)
       console.log([...${expression}, "#seconds " + i].join("\\n"))`,
  );

test("warm-up jobs are not timed, and the order of results does not matter", async () => {
  const entrants = [printing("A", '["x", "y"]'), printing("B", '["y", "x"]')];
  const [a, b] = await measure(entrants, "warm", 3);
  expect([a.seconds, b.seconds]).toEqual([
    [3, 4, 5],
    [3, 4, 5],
  ]);
});

test("a cold run is timed from outside the process", async () => {
  const [{ seconds }] = await measure([node("A", 'console.log("x\\n#seconds -1")')], "cold", 2);
  expect(seconds.map(Math.sign)).toEqual([1, 1]);
});

test.each([
  ['["x", "z"]', 'B gives "z" where A gave "y"'],
  ['["x"]', 'B gives nothing where A gave "y"'],
  ['["x", "y", "y"]', 'B gives "y" where A gave nothing'],
  ['["x", i < 3 ? "y" : "z"]', 'B gives "z" where A gave "y"'],
  ["[]", "B printed no results"],
])("no time counts when the results are %s", async (lines, message) => {
  const entrants = [printing("A", '["x", "y"]'), printing("B", lines)];
  await expect(measure(entrants, "warm", 1)).rejects.toThrow(message);
});

test("a contender that fails or stops early is reported", async () => {
  await expect(measure([node("A", "process.exit(3)")], "warm", 1)).rejects.toThrow("exit code 3");
  await expect(measure([node("A", "0")], "warm", 1)).rejects.toThrow("A ran 0 of 3 jobs");
});

test.runIf(process.platform === "linux")("memory counts child processes", async () => {
  const hold = `globalThis.held = Buffer.alloc(${200 * MB}, 1)`;
  const child = JSON.stringify(`${hold}; setTimeout(() => {}, 500)`);
  const spawn = `child_process.execFileSync(process.execPath, ["-e", ${child}])`;
  const parent = printing("A", `(i === 1 && (${hold}, ${spawn}), ["x"])`);
  const [{ peakBytes }] = await measure([parent], "warm", 1);
  expect(peakBytes).toBeGreaterThan(400 * MB);
  expect(peakBytes).toBeLessThan(600 * MB);
});

test("the table gives medians, spreads, and each ratio beside its goal", () => {
  const measurements = [
    { name: "Spark", role: "baseline", seconds: [12, 9, 30], peakBytes: 900 * MB },
    { name: "Quick", role: "ours", seconds: [4, 2, 1, 5], peakBytes: 300 * MB },
    { name: "Slow", role: "ours", seconds: [3.01], peakBytes: 901 * MB },
    { name: "Loop", role: "single", seconds: [24], peakBytes: undefined },
    { name: "Half", role: "halved", seconds: [5.4], peakBytes: undefined },
  ];
  const comparison = { title: "job", goal: 4, goalAgainstC: 9, measurements };
  expect(rowsOf(comparison).map((row) => row.join("|"))).toEqual([
    "job|4.0×|4×, met|3.00 s (1.00–5.00), 300 MB|12.0 s (9.00–30.0), 900 MB||24.0 s (24.0–24.0)|8.0×, missed|1.8×, met",
    "job, Slow|3.9×|4×, missed on time and memory|3.01 s (3.01–3.01), 901 MB|||||",
  ]);
});

test("the share of memory is the mean over the comparisons, by the first way of starting", () => {
  const comparison = (...peaks) => ({
    measurements: peaks.map((peakBytes, i) => ({ role: i ? "ours" : "baseline", peakBytes })),
  });
  expect(describeMemory([comparison(100, 25, 900), comparison(1000, 750)])).toContain(" 50% ");
  expect(describeMemory([comparison(undefined, undefined)])).toContain("not measured");
});
