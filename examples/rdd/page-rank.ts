// PageRank: the share of time that someone who follows links at random spends on each page.
//
//   npx tsx examples/rdd/page-rank.ts [Wiki-Vote.txt.gz]
//
// The file has a `from to` on each line, as SNAP's graphs do.

import { HashPartitioner, SparkContext } from "firesteel";
import { printTable } from "../support/print.js";
import { readEdges } from "../support/tables.js";

const DAMPING = 0.85;
const ROUNDS = 20;

const [file] = process.argv.slice(2);
const sc = new SparkContext({ appName: "PageRank" });
// prettier-ignore
const edges = file
  ? readEdges(sc, file)
  : sc.parallelize([[1, 2], [1, 3], [2, 3], [3, 1], [4, 3], [4, 5]]);

// Links and ranks share a partitioner, so a round shuffles only what the pages pass on.
const partitioner = new HashPartitioner(sc.defaultParallelism);
const targets = edges.map(([from, to]) => [to, from]);
const links = edges
  .cogroup(targets, partitioner)
  .mapValues(([outgoing]) => [...new Set(outgoing)])
  .cache();
const pages = await links.count();

let ranks = links.mapValues(() => 1 / pages);
for (let round = 0; round < ROUNDS; round++) {
  const received = links
    .join(ranks)
    .flatMap(([, [outgoing, rank]]) => outgoing.map((to) => [to, rank / outgoing.length]))
    .reduceByKey((a, b) => a + b, partitioner);
  // Whoever follows no link, by choice or at a dead end, starts again on any page.
  const restarting = 1 - DAMPING * (await received.values().sum());
  ranks = links
    .leftOuterJoin(received)
    .mapValues(([, share = 0]) => DAMPING * share + restarting / pages);
}

const best = await ranks.top(10, ([, rank]) => rank);
printTable(
  `The best of ${pages} pages, after ${ROUNDS} rounds`,
  best.map(([page, rank]) => ({ page: String(page), rank: rank.toFixed(8) })),
);

await sc.stop();
