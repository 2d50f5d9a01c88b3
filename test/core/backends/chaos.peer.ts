import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { FPGrowth } from "firesteel/mllib";
import { expect, test } from "vitest";
import { Random } from "../../../core/support/random.js";
import { tempFolder, testContext } from "../../support/context.js";

const KILLS = 120;
const conf = { "spark.firesteel.spillThreshold": "1m" };

/** Touches every phase: map, shuffle write, spill, reduce, broadcast, cache, result and save. */
async function workload(sc) {
  const [count, order] = [sc.longAccumulator(), sc.collectionAccumulator()];
  const weights = sc.broadcast(Float64Array.from({ length: 500_000 }, (_, i) => i / 7));
  const pairs = sc
    .range(0, 120_000, 1, 4)
    .map((n) => (count.add(1), [`key ${(n * 7919) % 30_011}`, weights.value[n]]))
    .repartition(3)
    .sample(true, 0.9, 5)
    .cache();
  const sums = pairs.reduceByKey((a, b) => a + b, 2);
  const joined = pairs
    .join(sums, 3)
    .sortBy(([, [weight]]) => -weight)
    .zipWithIndex();
  const folder = join(tempFolder(), "saved");
  await joined
    .filter(([, index]) => (index % 9000 === 0 && order.add(index), true))
    .saveAsTextFile(folder);
  const iterated = [];
  for await (const pair of sums) iterated.push(pair);
  const baskets = pairs.values().map((weight) => [...new Set(String(Math.floor(weight)))]);
  const model = await new FPGrowth().setMinSupport(0.02).run(baskets);
  return {
    saved: readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), "utf8")]),
    groups: await pairs.groupByKey().collect(),
    itemsets: await model.freqItemsets.collect(),
    iterated,
    accumulated: [count.value, order.value],
  };
}

/** Kills executors at seeded moments. It spares a task's last attempts, which may fail a job. */
function unleashKiller(sc) {
  const random = new Random(7);
  const attempts = new Map();
  const killer = { kills: 0 };
  const strike = (executorId) => {
    const victim = sc.statusTracker
      .getExecutorInfos()
      .find((info) => info.executorId === executorId);
    if (victim && !(attempts.get(executorId) > 1) && !sc.isStopped)
      process.kill(victim.pid, "SIGKILL");
  };
  sc.addSparkListener({
    onTaskStart({ executorId, attempt }) {
      attempts.set(executorId, attempt);
      if (random.next() < 0.4)
        setTimeout(strike, random.below(random.next() < 0.5 ? 10 : 150), executorId);
    },
    onJobEnd: () => random.next() < 0.3 && strike(random.below(2)),
    onExecutorRemoved: () => killer.kills++,
  });
  return killer;
}

test(
  `results, files and accumulators are unmoved by ${KILLS} kills`,
  { timeout: 600_000 },
  async () => {
    const undisturbed = await workload(testContext(conf));
    expect(undisturbed.accumulated[0]).toBe(120_000);
    const sc = testContext(conf);
    const killer = unleashKiller(sc);
    for (let round = 0; killer.kills < KILLS; round++) {
      expect(round, "rounds that it took").toBeLessThan(60);
      expect(await workload(sc)).toEqual(undisturbed);
    }
  },
);
