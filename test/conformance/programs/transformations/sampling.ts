// What holds for any sample. The random numbers themselves differ from Spark's.
import { type Programs, sorted, throws } from "../../vocabulary.js";

export default {
  "a fraction of 0 gives nothing": (sc) =>
    Promise.all([false, true].map((replace) => sc.range(50).sample(replace, 0).count())),
  "a fraction of 1 gives everything, in place": (sc) =>
    sc.range(5).sample(false, 1).glom().collect(),
  "the fraction is a probability": async (sc) =>
    Math.round((await sc.range(20_000).sample(false, 0.3, 1).count()) / 2000),
  "with replacement the fraction is a multiplicity": async (sc) =>
    Math.round((await sc.range(5000).sample(true, 3, 1).count()) / 5000),
  "the seed decides the sample": async (sc) => {
    const draw = async (seed) => String(await sc.range(99).sample(false, 0.5, seed).collect());
    return [(await draw(7)) === (await draw(7)), (await draw(7)) === (await draw(8))];
  },
  "a negative fraction throws": throws(/fraction/, (sc) =>
    sc.range(5).sample(false, -0.1).collect(),
  ),
  "takeSample gives exactly so many different records": async (sc) =>
    new Set(await sc.range(100).takeSample(false, 30, 1)).size,
  "takeSample of more than there is gives all": async (sc) =>
    sorted(await sc.range(5).takeSample(false, 9, 1)),
  "takeSample with replacement repeats": (sc) => sc.parallelize(["x"]).takeSample(true, 3, 1),
  "takeSample of a negative number throws": throws(/num/, (sc) =>
    sc.range(5).takeSample(false, -1),
  ),
  "randomSplit deals every record once": async (sc) =>
    sorted(await sc.union(sc.range(12).randomSplit([1, 2, 3], 5)).collect()),
  "randomSplit normalises its weights": async (sc) =>
    Promise.all(
      sc
        .range(20_000)
        .randomSplit([2, 0, 8], 5)
        .map(async (part) => Math.round((await part.count()) / 2000)),
    ),
  "randomSplit throws without a positive weight": throws(/weight/, (sc) =>
    sc.range(5).randomSplit([0, 0]),
  ),
  "sampleByKey has a fraction for each key": (sc) =>
    sc
      .range(6)
      .keyBy((x) => x % 2)
      .sampleByKey(false, { 0: 0, 1: 1 })
      .collect(),
  "sampleByKey throws on a key without a fraction": throws(/no fraction/, (sc) =>
    sc
      .range(6)
      .keyBy((x) => x % 2)
      .sampleByKey(false, { 0: 0.5 })
      .collect(),
  ),
} satisfies Programs;
