// Estimates π by throwing darts at a square: a share of π/4 lands within the quarter circle.
//
//   npx tsx examples/rdd/pi.ts [darts]

import { SparkContext } from "firesteel";
import { seededRandom } from "../support/random.js";

const darts = Number(process.argv[2] ?? 2_000_000);
const sc = new SparkContext({ appName: "Pi" });

// Seeded by its number, a dart lands in the same place on any executor and in any attempt.
const hits = await sc
  .range(darts)
  .filter((dart) => {
    const random = seededRandom(dart);
    return random() ** 2 + random() ** 2 < 1;
  })
  .count();
console.log(`π is about ${(4 * hits) / darts}, from ${darts} darts`);

await sc.stop();
