import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { TaskContext } from "firesteel";
import { describe, expect, test, vi } from "vitest";
import { suiteContext, tempFolder, testContext } from "../../support/context.js";
import { allExecutors, eventsDuring, nextEvent } from "../../support/processes.js";
import { watchWarnings } from "../../support/warnings.js";

const sc = suiteContext();
const stuck = (context = sc) =>
  context.range(0, 1, 1, 1).map(() => {
    for (;;);
  });

describe("concurrent jobs", () => {
  test("run side by side", async () => {
    const flag = join(tempFolder(), "flag");
    const waiting = sc.range(0, 1, 1, 1).foreach(() => {
      while (!existsSync(flag));
    });
    await sc.range(0, 1, 1, 1).foreach(() => writeFileSync(flag, ""));
    await expect(waiting).resolves.toBeUndefined();
  });

  test("share a shuffle that both need", async () => {
    const sums = sc
      .range(0, 100, 1, 4)
      .keyBy((n) => n % 2)
      .reduceByKey((a, b) => a + b, 1);
    let results;
    const tasks = await eventsDuring(sc, "onTaskEnd", async () => {
      results = await Promise.all([sums.count(), sums.values().sum()]);
    });
    expect([results, tasks.length]).toEqual([[2, 4950], 4 + 1 + 1]);
  });

  test("go on when another that shares their shuffle is cancelled", async () => {
    const abort = new AbortController();
    const sorted = sc
      .range(0, 1000, 1, 8)
      .repartition(3)
      .sortBy((n) => -n);
    const cancelled = sorted.count({ signal: abort.signal }).catch((error) => error.name);
    const kept = sorted.first();
    await nextEvent(sc, "onTaskEnd");
    abort.abort();
    expect([await cancelled, await kept]).toEqual(["AbortError", 999]);
  });
});

describe("cancelling", () => {
  test("does not count the task as failed", async () => {
    const abort = new AbortController();
    const job = stuck().count({ signal: abort.signal });
    const { stageId } = await nextEvent(sc, "onTaskStart");
    const ended = nextEvent(sc, "onTaskEnd");
    abort.abort();
    await expect(job).rejects.toMatchObject({ name: "AbortError" });
    expect(await ended).toMatchObject({ stageId, aborted: true });
    const none = { numActiveTasks: 0, numCompletedTasks: 0, numFailedTasks: 0 };
    expect(sc.statusTracker.getStageInfo(stageId)).toMatchObject(none);
  });

  test.each([
    ["its group", () => sc.cancelJobGroup("nightly")],
    ["a tag", () => sc.cancelJobsWithTag("slow")],
    ["its id", () => sc.cancelJob(sc.statusTracker.getActiveJobIds()[0])],
    ["its stage", () => sc.cancelStage(sc.statusTracker.getActiveStageIds()[0])],
    ["all", () => sc.cancelAllJobs()],
    ["its signal", (abort) => abort.abort()],
  ])("by %s stops a task that is stuck in a loop", async (_, cancel) => {
    const abort = new AbortController();
    sc.setJobGroup("nightly", "never ends");
    sc.addJobTag("slow");
    const job = stuck().count({ signal: abort.signal });
    sc.clearJobGroup();
    sc.clearJobTags();
    await nextEvent(sc, "onTaskStart");
    cancel(abort);
    await expect(job).rejects.toMatchObject({
      name: "AbortError",
      message: expect.stringMatching(/^count at .* was cancelled/),
    });
    expect(await allExecutors(sc)).toHaveLength(2);
  });

  test("a group spares other jobs, and can bar later ones", async () => {
    const spared = sc.range(10).count();
    sc.cancelJobGroupAndFutureJobs("barred");
    sc.setJobGroup("barred");
    const barred = sc.range(10).count();
    sc.clearJobGroup();
    await expect(barred).rejects.toThrow(/future jobs/);
    expect(await spared).toBe(10);
  });

  test("reaches a task through its signal, which spares its executor", async () => {
    const before = await allExecutors(sc);
    const flag = join(tempFolder(), "flag");
    const abort = new AbortController();
    const job = sc.range(0, 1, 1, 1).foreach(
      () =>
        new Promise((resolve) => {
          TaskContext.get().signal.addEventListener("abort", resolve);
          writeFileSync(flag, "");
        }).then(() => TaskContext.get().signal.throwIfAborted()),
      { signal: abort.signal },
    );
    await expect.poll(() => existsSync(flag), { timeout: 20_000 }).toBe(true);
    abort.abort("enough");
    await expect(job).rejects.toMatchObject({ cause: "enough" });
    expect(await allExecutors(sc)).toEqual(before);
  });

  test("with a signal that has already aborted runs nothing", async () => {
    await expect(stuck().collect({ signal: AbortSignal.abort() })).rejects.toThrow(/cancelled/);
  });

  test("is what stop does to a running job", async () => {
    const own = testContext();
    const job = stuck(own)
      .count()
      .catch((error) => error.message);
    await nextEvent(own, "onTaskStart");
    await own.stop();
    expect(await job).toMatch(/context was stopped/);
    await expect(own.range(1).count()).rejects.toThrow(/has been stopped/);
  });
});

describe("watching", () => {
  test("a listener hears of the job, its stages and its tasks, in order", async () => {
    await allExecutors(sc);
    const heard = [];
    const names = [
      "onJobStart",
      "onStageSubmitted",
      "onTaskStart",
      "onTaskEnd",
      "onStageCompleted",
      "onJobEnd",
    ];
    const listener = Object.fromEntries(
      names.map((name) => [name, (event) => heard.push([name, event])]),
    );
    sc.addSparkListener(listener);
    await sc
      .range(0, 10, 1, 1)
      .map((n) => [n % 2, n])
      .reduceByKey((a, b) => a + b)
      .count();
    sc.removeSparkListener(listener);
    const stage = names.slice(1, 5);
    expect(heard.map(([name]) => name)).toEqual(["onJobStart", ...stage, ...stage, "onJobEnd"]);
    expect(heard[0][1].stageInfos.map((info) => info.name.split(" ")[0])).toEqual([
      "reduceByKey",
      "count",
    ]);
    // Ten records were combined into two before the shuffle.
    expect(heard[3][1].metrics.shuffleRecordsWritten).toBe(2);
    expect(heard.at(-1)[1].result).toBe("succeeded");
  });

  test("the status tracker knows jobs by group and tag", async () => {
    sc.setJobGroup("tracked");
    sc.addJobTags(["a", "b", "c"]);
    sc.removeJobTag("a");
    sc.removeJobTags(["c"]);
    sc.setJobDescription("three tasks");
    sc.setCallSite("my step");
    expect(sc.getJobTags()).toEqual(new Set(["b"]));
    const [start] = await eventsDuring(sc, "onJobStart", () => sc.range(0, 3, 1, 3).count());
    sc.clearCallSite();
    sc.clearJobGroup();
    sc.clearJobTags();
    const tracker = sc.statusTracker;
    expect(start).toMatchObject({
      name: "count at my step",
      properties: { "spark.job.description": "three tasks" },
    });
    expect([tracker.getJobIdsForGroup("tracked"), tracker.getJobIdsForTag("b")]).toEqual([
      [start.jobId],
      [start.jobId],
    ]);
    const { status, stageIds } = tracker.getJobInfo(start.jobId);
    expect([status, tracker.getStageInfo(stageIds[0]).numCompletedTasks]).toEqual(["succeeded", 3]);
  });
});

test("a listener that throws or rejects gets a warning, and the job goes on", async () => {
  const warnings = watchWarnings();
  const fail = () => {
    throw new Error("deaf");
  };
  const listener = { onJobStart: async () => fail(), onJobEnd: fail };
  sc.addSparkListener(listener);
  expect(
    await sc
      .range(3)
      .count()
      .finally(() => sc.removeSparkListener(listener)),
  ).toBe(3);
  expect(warnings()).toEqual([
    expect.stringMatching(/onJobStart.*deaf/),
    expect.stringMatching(/onJobEnd.*deaf/),
  ]);
});

test("one signal bounds many actions without a warning from Node", async () => {
  const warned = vi.spyOn(process, "emitWarning");
  const { signal } = new AbortController();
  await Promise.all(Array.from({ length: 12 }, () => sc.range(1).count({ signal })));
  expect(warned).not.toHaveBeenCalled();
});

test("runJob's handler hears of a partition as often as it is asked for", async () => {
  const heard = [];
  const note = (place, records) => (heard[place] = records);
  await sc.runJob(sc.range(0, 2, 1, 2), (all) => all.toArray(), [1, 1, 0], note);
  expect(heard).toEqual([[1], [1], [0]]);
});

test.each([
  ["filterByRange", (words) => words.filterByRange("a", "z").count()],
  ["sortByKey with a key function", (words) => words.sortByKey(true, 1, (key) => key).count()],
  ["lookup", (words) => words.lookup("a")],
])("%s does not take a word of two letters for a pair", async (_, action) => {
  await expect(action(sc.parallelize(["ab"]))).rejects.toThrow(/needs \[key, value\] pairs/);
});
