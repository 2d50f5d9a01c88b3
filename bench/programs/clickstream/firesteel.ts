import { SparkContext } from "firesteel";
import { FPGrowth, PrefixSpan } from "firesteel/mllib";
import { timed } from "../timed.js";

const [file] = process.argv.slice(2);
const sc = new SparkContext();
await timed(async () => {
  const visits = sc
    .textFile(file)
    .repartition(sc.defaultParallelism) // A gzip file is one partition.
    .filter((line) => /^\d/.test(line))
    .map((line) => line.trim().split(" ").map(Number))
    .cache();

  const baskets = visits.map((pages) => [...new Set(pages)]);
  const model = await new FPGrowth().setMinSupport(0.01).run(baskets);
  const pageSets = await model.freqItemsets.sortBy(({ freq }) => -freq).collect();
  const rules = await model
    .generateAssociationRules(0.4)
    .sortBy((rule) => -rule.confidence)
    .collect();

  const miner = new PrefixSpan().setMinSupport(0.005).setMaxPatternLength(15);
  const paths = (await miner.run(visits)).freqSequences.cache();
  const countByLength = await paths
    .map((path) => [path.sequence.length, 1])
    .reduceByKey((a, b) => a + b)
    .sortByKey()
    .collect();
  const total = await paths.count();
  const bestByLength = await paths
    .map((path) => [path.sequence.length, path])
    .groupByKey()
    .mapValues((group) => group.reduce((best, path) => (path.freq > best.freq ? path : best)))
    .sortByKey()
    .collect();
  visits.unpersist();
  paths.unpersist();

  return [
    ...pageSets.map(({ items, freq }) => `set ${items} ${freq}`),
    ...rules.map((r) => `rule ${r.antecedent} ${r.consequent} ${Math.round(r.confidence * 1e6)}`),
    ...countByLength.map(([length, count]) => `length ${length} ${count}`),
    ...bestByLength.map(([, { sequence, freq }]) => `best ${sequence} ${freq}`),
    `total ${total}`,
  ];
});
await sc.stop();
