// Which nodes of a graph can reach which?
//
//   npx tsx examples/rdd/transitive-closure.ts [edges.txt]
//
// The file has a `from to` on each line. With no file, each number below 60 leads to its double
// and to its square plus one, modulo 60.

import { SparkContext } from "firesteel";
import { readEdges } from "../support/tables.js";

const [file] = process.argv.slice(2);
const sc = new SparkContext({ appName: "Transitive closure" });
const partitions = sc.defaultParallelism;

const given = file
  ? readEdges(sc, file)
  : sc.range(60).flatMap((n) => [2 * n, n * n + 1].map((next) => [n, next % 60]));
const edges = given.distinct().partitionBy(partitions).cache();

// Only the pairs that the last round found can lead to new ones.
let reachable = edges;
let newest = edges;
let longest = 0;
while ((await newest.count()) > 0) {
  newest = newest
    .map(([from, via]) => [via, from])
    .join(edges)
    .values()
    .distinct()
    .subtract(reachable)
    .cache();
  reachable = reachable.union(newest);
  longest++;
}

console.log(`${await edges.count()} edges connect ${await reachable.count()} pairs`);
console.log(`The farthest pair is ${longest} steps apart`);

await sc.stop();
