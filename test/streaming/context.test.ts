import { SparkConf } from "firesteel";
import { ManualClock, Milliseconds, Seconds, StreamingContext } from "firesteel/streaming";
import { expect, onTestFinished, test } from "vitest";
import { suiteContext, testContext } from "../support/context.js";
import { watchWarnings } from "../support/warnings.js";
import { gate, Inbox, manualStream, nextEvent, record } from "./harness.js";

const sc = suiteContext();

test("a context starts once, takes nothing new after that, and stays stopped", async () => {
  const warnings = watchWarnings();
  const { ssc } = manualStream(sc);
  const numbers = ssc.queueStream([]);
  record(numbers);
  expect([ssc.getState(), StreamingContext.getActive()]).toEqual(["INITIALIZED", undefined]);
  ssc.start();
  ssc.start();
  expect(warnings()).toEqual(["warning: The StreamingContext has already been started."]);
  expect(ssc.getState()).toBe("ACTIVE");
  expect(await StreamingContext.getActiveOrCreate(() => expect.unreachable())).toBe(ssc);
  for (const late of [
    () => numbers.map(String),
    () => numbers.print(),
    () => numbers.cache(),
    () => ssc.queueStream([]),
  ]) {
    expect(late).toThrow(/comes too late/);
  }
  expect(await ssc.awaitTerminationOrTimeout(0)).toBe(false);
  await Promise.all([ssc.stop(false), ssc.stop(false), ssc.awaitTermination()]);
  expect(await ssc.awaitTerminationOrTimeout(0)).toBe(true);
  expect([ssc.getState(), StreamingContext.getActive(), sc.isStopped]).toEqual([
    "STOPPED",
    undefined,
    false,
  ]);
  expect(() => ssc.start()).toThrow(/Make a new one/);
});

test("a context without an output does not start", () => {
  const { ssc } = manualStream(sc);
  ssc.queueStream([]);
  expect(() => ssc.start()).toThrow(/no output/);
  expect(ssc.getState()).toBe("STOPPED");
  expect(() => new StreamingContext(sc, 1000)).toThrow(/batch interval must be a Duration/);
});

test("stop also stops the SparkContext, even before a start", async () => {
  const conf = new SparkConf().setMaster("local");
  for (const ssc of [
    new StreamingContext(conf, Seconds(1)),
    new StreamingContext("local", "app", Seconds(1)),
  ]) {
    await ssc.stop();
    expect(ssc.sparkContext.isStopped).toBe(true);
  }
});

test("a stream stops with its SparkContext", async () => {
  const warnings = watchWarnings();
  const own = testContext({}, "local");
  const { ssc } = manualStream(own);
  record(ssc.queueStream([]));
  ssc.start();
  await Promise.all([own.stop(), ssc.awaitTermination()]);
  expect(warnings()).toEqual([expect.stringContaining("so its stream stops too")]);
});

test("the last batch can still be used after the stop", async () => {
  const { ssc, advance } = manualStream(sc);
  const inbox = new Inbox();
  const latest = [];
  const pairs = ssc.receiverStream(inbox);
  pairs.foreachRDD((batch) => (latest[0] = batch));
  pairs.updateStateByKey((_, n = 0) => n + 1).foreachRDD((batch) => (latest[1] = batch));
  expect(() => inbox.store(["early", 1])).toThrow(/has not been started/);
  await advance();
  await inbox.store(["a", 7]);
  await ssc.stop(false, true);
  expect(await sc.union(latest).collect()).toEqual([
    ["a", 7],
    ["a", 1],
  ]);
});

test("on the system's clock, no batch is early or skipped, even behind a slow one", async () => {
  const ssc = new StreamingContext(sc, Milliseconds(5));
  onTestFinished(() => ssc.stop(false));
  const [times, behind] = [[], gate()];
  let submitted = 0;
  ssc.addStreamingListener({ onBatchSubmitted: () => ++submitted === 16 && behind.open() });
  ssc.queueStream([]).foreachRDD(async (_, time) => {
    expect(Date.now()).toBeGreaterThanOrEqual(+time);
    await behind.opened;
    if (times.push(+time) === 30) await ssc.stop(false);
  });
  ssc.start();
  await ssc.awaitTermination();
  expect(times[0] % 5).toBe(0);
  expect(times).toEqual(Array.from({ length: 30 }, (_, i) => times[0] + 5 * i));
});

test("outputs run in turn, and one that fails stops the context", async () => {
  const { ssc, clock } = manualStream(sc);
  const [calls, error] = [[], new Error("no")];
  const numbers = ssc.queueStream([]);
  numbers.foreachRDD(async (batch, time) => {
    await batch.count();
    calls.push(`first ${time}`);
    if (+time === 2000) throw error;
  });
  numbers.foreachRDD((_, time) => calls.push(`second ${time}`));
  const failures = [];
  ssc.addStreamingListener({
    onOutputOperationCompleted: (event) => failures.push(event.outputOperationInfo.failureReason),
  });
  ssc.start();
  await Promise.all([
    expect(ssc.awaitTermination()).rejects.toBe(error),
    clock.advance(Seconds(5)),
  ]);
  expect(calls).toEqual(["first 1000 ms", "second 1000 ms", "first 2000 ms"]);
  expect(failures).toEqual([undefined, undefined, "no"]);
  expect([ssc.getState(), sc.isStopped]).toEqual(["STOPPED", false]);
});

test("an error that is awaited brings no warning, even if another wait has timed out", async () => {
  const warnings = watchWarnings();
  const { ssc, clock } = manualStream(sc);
  ssc.queueStream([]).foreachRDD(() => Promise.reject(new Error("no")));
  ssc.start();
  const ended = ssc.awaitTermination().catch((error) => error.message);
  expect(await ssc.awaitTerminationOrTimeout(0)).toBe(false);
  await clock.advance(Seconds(1));
  expect([await ended, warnings()]).toEqual(["no", []]);
});

test("a graceful stop processes what was received, and ends the windows that hold it", async () => {
  const { ssc, advance } = manualStream(sc);
  const inbox = new Inbox();
  inbox.onStop = () => inbox.store("last");
  const lines = ssc.receiverStream(inbox);
  const [batches, windows] = [record(lines), record(lines.window(Seconds(5), Seconds(5)))];
  await advance(0);
  await inbox.store("first");
  await advance();
  await inbox.store("second");
  await ssc.stop(false, true);
  expect(batches).toEqual([
    [1, ["first"]],
    [2, ["second", "last"]],
    [5, []],
  ]);
  expect(windows).toEqual([[5, ["first", "second", "last"]]]);
});

test("a graceful stop of an idle stream adds no batch, and may come from an output", async () => {
  const { ssc, advance } = manualStream(sc);
  const lines = ssc.receiverStream(new Inbox());
  lines.foreachRDD((_, time) => (+time === 2000 ? ssc.stop(false, true) : undefined));
  const seen = record(lines);
  await advance(9);
  await ssc.awaitTermination();
  expect(seen).toEqual([
    [1, []],
    [2, []],
  ]);
});

test("a stop does not wait for ever for an output that hangs", async () => {
  const { ssc, clock } = manualStream(sc);
  ssc.queueStream([]).foreachRDD(() => gate().opened);
  ssc.start();
  const advanced = clock.advance(Seconds(1));
  await nextEvent(ssc, "onOutputOperationStarted");
  await Promise.all([ssc.stop(false, true), ssc.stop(false), advanced, ssc.awaitTermination()]);
  expect(ssc.getState()).toBe("STOPPED");
});

test("listeners hear of everything in order, and cannot break the stream", async () => {
  const warnings = watchWarnings();
  const { ssc, advance } = manualStream(sc);
  const inbox = new Inbox();
  record(ssc.queueStream([[1, 2, 3]]).union(ssc.receiverStream(inbox)));
  const events = [];
  const removed = { onBatchCompleted: () => events.push(["removed"]) };
  ssc.addStreamingListener(
    new Proxy({}, { get: (_, name) => (event) => events.push([name, event]) }),
  );
  ssc.addStreamingListener({ onBatchStarted: () => Promise.reject(new Error("oops")) });
  ssc.addStreamingListener(removed);
  ssc.removeStreamingListener(removed);
  await advance(0);
  await inbox.storeAll([4, 5]);
  await advance();
  await ssc.stop(false);

  expect(events.map(([name]) => name.slice(2))).toEqual([
    "StreamingStarted",
    "ReceiverStarted",
    "BatchSubmitted",
    "BatchStarted",
    "OutputOperationStarted",
    "OutputOperationCompleted",
    "BatchCompleted",
    "ReceiverStopped",
  ]);
  expect(events[1][1].receiverInfo).toMatchObject({ streamId: 1, name: "Inbox", active: true });
  const info = events[6][1].batchInfo;
  expect([+info.batchTime, info.numRecords, info.streamIdToInputInfo.get(1).numRecords]).toEqual([
    1000, 5, 2,
  ]);
  expect(info.totalDelay).toBe(info.schedulingDelay + info.processingDelay);
  expect(info.outputOperationInfos.get(0).name).toMatch(/^foreachRDD at .*harness.ts/);
  expect(warnings()).toEqual([
    "warning: A listener's onBatchStarted threw, and the stream goes on: oops",
  ]);
});

test("two streams share a SparkContext and a clock", async () => {
  const clock = new ManualClock();
  const seen = [1, 2].map((seconds) => {
    const ssc = new StreamingContext(sc, Seconds(seconds), { clock });
    onTestFinished(() => ssc.stop(false));
    const counts = record(
      ssc.queueStream([], true, [["k", 1]]).updateStateByKey((_, n = 0) => n + 1),
    );
    ssc.start();
    return counts;
  });
  await clock.advance(Seconds(4));
  expect(seen.map((counts) => counts.at(-1))).toEqual([
    [4, [["k", 4]]],
    [4, [["k", 2]]],
  ]);
});
