// The five steps of parallel FP-growth (PFP), written with the Dataset API.
//
//   npx tsx examples/parallel-fp-growth.ts input output support [groups]
//
// A line of input is a transaction id and then its items, with spaces or commas between. A line of
// output is `items:support`, where the support is a count. Single items go to part-00000, pairs to
// part-00001, and so on. `FPGrowth` finds the same itemsets, and is the one to use for real work.

import { HashPartitioner, SparkContext } from "firesteel";
import { type Counted, fpGrowth } from "./support/fp-tree.js";
import { printFailure } from "./support/print.js";

const USAGE =
  "Usage: parallel-fp-growth.ts input output support [groups], with support from 0 to 1";

async function mine(sc: SparkContext, [input, output, support, groups = "8"]: string[]) {
  const [minSupport, groupCount] = [Number(support), Number(groups)];
  if (!(minSupport >= 0 && minSupport <= 1)) throw new Error(USAGE);

  // 1. Sharding: the file is cut into partitions.
  const transactions = sc
    .textFile(input, groupCount)
    .filter((line) => line.trim() !== "")
    .map((line) => [...new Set(line.match(/[^\s,]+/g)?.slice(1))])
    .cache();
  const total = await transactions.count();
  const isFrequent = (count: number) => count / total >= minSupport;

  // 2. Parallel counting: the frequent items, commonest first.
  const frequent = await transactions
    .flatMap((items) => items.map((item) => [item, 1]))
    .reduceByKey((a, b) => a + b)
    .filter(([, count]) => isFrequent(count))
    .sortBy(([item, count]) => [-count, item])
    .keys()
    .collect();

  // 3. Grouping items: they are dealt out in turn, so that each group gets common and rare ones.
  const rankOf = new Map(frequent.map((item, rank) => [item, rank]));
  const groupOf = (rank: number) => rank % groupCount;

  // 4. Parallel FP-growth: a group gets each transaction up to the last item that it owns, which is
  // all it needs to find the itemsets that end in its items.
  const itemsets = transactions
    .flatMap((items) => {
      const ranks = items.flatMap((item) => rankOf.get(item) ?? []).sort((a, b) => a - b);
      const lastOf = new Map(ranks.map((rank, at) => [groupOf(rank), at]));
      return [...lastOf].map(([group, at]): [number, Counted] => [
        group,
        [ranks.slice(0, at + 1), 1],
      ]);
    })
    .groupByKey(groupCount)
    .flatMap(([group, paths]) => fpGrowth(paths, isFrequent, (rank) => groupOf(rank) === group))
    .cache();

  // 5. Aggregating: the itemsets of each length come together.
  const longest = await itemsets.map(([ranks]) => ranks.length).fold(1, Math.max);
  await itemsets
    .map(([ranks, count]) => {
      const items = ranks.map((rank) => frequent[rank]).sort();
      return [ranks.length - 1, `${items.join(",")}:${count}`];
    })
    .partitionBy(new HashPartitioner(longest))
    .values()
    .saveAsTextFile(output);
  console.log(`Saved ${await itemsets.count()} itemsets of ${total} transactions in ${output}`);
}

const sc = new SparkContext({ appName: "Parallel FP-growth" });
try {
  await mine(sc, process.argv.slice(2));
} catch (error) {
  printFailure(error);
} finally {
  await sc.stop();
}
