import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { SparkFiles, StorageLevel } from "firesteel";
import { FPGrowth } from "firesteel/mllib";
import { describe, expect, test } from "vitest";
import { suiteContext, tempFolder, testContext } from "../../support/context.js";
import { allExecutors, eventsDuring, scratchFiles } from "../../support/processes.js";

const sc = suiteContext({ "spark.locality.wait": "1min" });
const random = (partitions = 2) => sc.range(0, 6, 1, partitions).map(() => Math.random());

describe("persist", () => {
  test.each(["MEMORY_ONLY", "MEMORY_AND_DISK_SER", "DISK_ONLY"])(
    "%s computes once, until unpersist",
    async (name) => {
      const numbers = random().persist(StorageLevel.fromString(name)).setName("dice");
      const first = await numbers.collect();
      expect(await numbers.collect()).toEqual(first);
      expect(sc.getPersistentRDDs().get(numbers.id)).toBe(numbers);
      expect(sc.getRDDStorageInfo()).toContainEqual(
        expect.objectContaining({ name: "dice", numCachedPartitions: 2 }),
      );
      expect(await numbers.unpersist().collect()).not.toEqual(first);
      expect(numbers.getStorageLevel()).toBe(StorageLevel.NONE);
    },
  );

  test("reuses each partition where it lives", async () => {
    await allExecutors(sc);
    const madeIn = sc
      .range(0, 8, 1, 8)
      .map(() => process.pid)
      .cache();
    expect(new Set(await madeIn.collect()).size).toBe(2);
    expect(await madeIn.filter((pid) => pid !== process.pid).count()).toBe(0);
  });

  test("is safe from a function that changes its input", async () => {
    const lists = sc.parallelize([[3, 1, 2]]).cache();
    for (let round = 0; round < 2; round++) await lists.map((list) => list.sort()).count();
    expect(await lists.collect()).toEqual([[3, 1, 2]]);
  });

  test("fills only the partitions that were used, and skips the stages behind a full cache", async () => {
    const shuffled = random().repartition(3).cache();
    await sc.runJob(shuffled, (all) => all.toArray(), [1]);
    expect(await shuffled.toDebugString()).toContain("1 of 3 cached");
    await shuffled.count();
    shuffled.cleanShuffleDependencies();
    expect(await eventsDuring(sc, "onStageSubmitted", () => shuffled.count())).toHaveLength(1);
  });

  test("is as compact when first() fills it as when count() does", async () => {
    const numbers = () =>
      sc
        .range(0, 10_000, 1, 1)
        .map((n) => n + 1)
        .cache();
    const [peeked, counted] = [numbers(), numbers()];
    await Promise.all([peeked.first(), counted.count()]);
    const bytesOf = ({ id }) => sc.getRDDStorageInfo().find((info) => info.id === id).bytes;
    expect(bytesOf(peeked)).toBe(bytesOf(counted));
  });

  test("refuses a second level", () => {
    expect(() => random().cache().cache().persist(StorageLevel.DISK_ONLY)).toThrow(/unpersist/);
  });
});

describe("checkpoints", () => {
  test("a reliable one cuts the lineage, and keeps partitions and partitioner", async () => {
    expect(() => random().checkpoint()).toThrow(/setCheckpointDir/);
    sc.setCheckpointDir(tempFolder());
    class Die {
      constructor(public face: number) {}
    }
    const rolls = random()
      .map((n) => [0, new Die(n)])
      .partitionBy(3)
      .checkpoint();
    expect(rolls.isCheckpointed()).toBe(false);
    const first = await rolls.glom().collect();
    expect([rolls.isCheckpointed(), await rolls.dependencies()]).toEqual([true, []]);
    expect(await rolls.glom().collect()).toStrictEqual(first);
    expect(rolls.partitioner.numPartitions).toBe(3);
    expect(rolls.getCheckpointFile()).toContain(sc.getCheckpointDir());
    expect(
      await sc.objectFile(rolls.getCheckpointFile(), { classes: [Die] }).collect(),
    ).toStrictEqual(first.flat());
  });

  test("count() writes one, also where it need not build the records", async () => {
    sc.setCheckpointDir(tempFolder());
    const { freqItemsets } = await new FPGrowth().run(sc.parallelize([["a", "b"]]));
    expect(await freqItemsets.checkpoint().count()).toBe(3);
    expect(freqItemsets.isCheckpointed()).toBe(true);
  });

  test("a local one is completed after a partial action, and is lost with unpersist", async () => {
    const numbers = random(3).localCheckpoint();
    const first = await numbers.first();
    expect([
      numbers.isCheckpointed(),
      numbers.isLocallyCheckpointed(),
      numbers.getCheckpointFile(),
    ]).toEqual([true, true, undefined]);
    expect((await numbers.toDebugString()).split("\n")).toHaveLength(1);
    expect(await numbers.collect()).toMatchObject({ 0: first, length: 6 });
    await expect(numbers.unpersist().count()).rejects.toThrow(/local checkpoint is gone/);
  });
});

describe("what the program can no longer reach", () => {
  setFlagsFromString("--expose-gc");
  const collectGarbage = runInNewContext("gc");

  test("shuffle files and cached blocks are removed, and the others stay", async () => {
    const localDir = tempFolder();
    const own = testContext({ "spark.local.dir": localDir });
    const make = () => own.range(0, 10_000, 1, 2).repartition(3).cache();
    const kept = make();
    await kept.count();
    const keptFiles = scratchFiles(localDir);
    await make().count();
    expect(keptFiles).toHaveLength(5);
    await expect
      .poll(() => (collectGarbage(), scratchFiles(localDir)), { timeout: 20_000 })
      .toEqual(keptFiles);
    expect(await kept.sum()).toBe(49_995_000);
  });

  test("broadcasts leave the executors", async () => {
    const own = testContext({}, "local[1]");
    const megabytesHeld = () =>
      own
        .range(1)
        .map(() => {
          setFlagsFromString("--expose-gc");
          runInNewContext("gc")();
          return process.memoryUsage().arrayBuffers / 2 ** 20;
        })
        .first();
    const use = async () => {
      const large = own.broadcast(new Uint8Array(30 << 20));
      await own.range(1).foreach(() => large.value);
      return [await megabytesHeld(), large.id];
    };
    expect((await use())[0]).toBeGreaterThan(30);
    await expect
      .poll(() => (collectGarbage(), megabytesHeld()), { timeout: 20_000 })
      .toBeLessThan(15);
  });
});

test("added files and folders are found on the driver and in tasks, as they were", async () => {
  const folder = join(tempFolder(), "tables");
  mkdirSync(folder);
  writeFileSync(join(folder, "rate.txt"), "3");
  sc.addFile(join(folder, "rate.txt"));
  expect(() => sc.addFile(folder)).toThrow(/is a folder/);
  sc.addFile(folder, true);
  writeFileSync(join(folder, "rate.txt"), "4");
  const read = () =>
    [SparkFiles.get("rate.txt"), join(SparkFiles.getRootDirectory(), "tables/rate.txt")].map(
      (path) => readFileSync(path, "utf8"),
    );
  expect([read(), await sc.range(1).map(read).first()]).toEqual([
    ["3", "3"],
    ["3", "3"],
  ]);
  expect(sc.listFiles()).toEqual([join(folder, "rate.txt"), folder]);
  expect(() => SparkFiles.get("other.txt")).toThrow(/addFile/);
});
