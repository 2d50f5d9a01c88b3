// k-means: moves k centres to the middles of their nearest points, until they stay put.
//
//   npx tsx examples/rdd/k-means.ts [points.txt] [k]
//
// The file has a point's coordinates on each line. With no file, the points are scattered around
// three places.

import { SparkContext } from "firesteel";
import { printTable } from "../support/print.js";
import { seededRandom } from "../support/random.js";
import { readVectors } from "../support/tables.js";
import { distance, plus, times, type Vector, vectorText } from "../support/vectors.js";

const MOST_ROUNDS = 100;
const PLACES = [
  [0, 0],
  [10, 2],
  [4, 9],
];

function madeUpPoint(index: number) {
  const random = seededRandom(index);
  return PLACES[index % PLACES.length].map((x) => x + 3 * (random() - random()));
}

function nearest(centres: Vector[], point: Vector) {
  const distances = centres.map((centre) => distance(centre, point));
  const gap = Math.min(...distances);
  return { cluster: distances.indexOf(gap), gap };
}

const [file, k = "3"] = process.argv.slice(2);
const sc = new SparkContext({ appName: "k-means" });
const points = (file ? await readVectors(sc, file) : sc.range(30_000).map(madeUpPoint)).cache();

// Each further centre starts on the point that is farthest from those so far.
let centres = [await points.first()];
while (centres.length < Number(k)) {
  centres.push(await points.max((point) => nearest(centres, point).gap));
}

for (let round = 0, moved = true; moved && round < MOST_ROUNDS; round++) {
  const means = await points
    .map((point) => [nearest(centres, point).cluster, { sum: point, size: 1 }])
    .reduceByKey((a, b) => ({ sum: plus(a.sum, b.sum), size: a.size + b.size }))
    .mapValues(({ sum, size }) => times(sum, 1 / size))
    .collectAsMap();
  moved = [...means].some(([cluster, mean]) => distance(mean, centres[cluster]) > 1e-9);
  centres = centres.map((centre, cluster) => means.get(cluster) ?? centre);
}

const sizes = await points.map((point) => nearest(centres, point).cluster).countByValue();
printTable(
  `${centres.length} clusters`,
  centres.map((centre, cluster) => ({
    centre: vectorText(centre),
    points: sizes.get(cluster) ?? 0,
  })),
);

await sc.stop();
