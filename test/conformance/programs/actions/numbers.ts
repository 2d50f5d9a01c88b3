// Statistics and histograms.
import { type Programs, throws } from "../../vocabulary.js";

const readings = (sc) => sc.parallelize([2.5, -4, 4, 10, 5.5, 7], 2);

export default {
  sum: (sc) => readings(sc).sum(),
  "sum past 32 bits": (sc) => sc.range(2 ** 40, 2 ** 40 + 100).sum(),
  "sum of opposite infinities": (sc) => sc.parallelize([Infinity, 1, -Infinity]).sum(),
  mean: (sc) => readings(sc).mean(),
  "variance and stdev divide by N": async (sc) => [
    await readings(sc).variance(),
    await readings(sc).stdev(),
  ],
  "the sample forms divide by N - 1": async (sc) => [
    await readings(sc).sampleVariance(),
    await readings(sc).sampleStdev(),
  ],
  "one number has no sample variance": async (sc) => [
    await sc.range(1).variance(),
    await sc.range(1).sampleVariance(),
  ],
  "variance far from zero": (sc) => sc.range(10 ** 9, 10 ** 9 + 8).variance(),
  "stats as a dictionary, with the flag that PySpark inverts": async (sc) =>
    (await readings(sc).stats()).asDict(false),
  "stats merge": async (sc) =>
    (await readings(sc).stats()).mergeStats(await sc.range(100).stats()).merge(1000).stdev,
  "histogram of even buckets": (sc) => readings(sc).histogram(4),
  "histogram with edges that do not divide evenly": (sc) => sc.range(11).histogram(3),
  "histogram of one bucket": (sc) => readings(sc).histogram(1),
  "histogram of equal numbers has one bucket": (sc) => sc.parallelize([3, 3, 3]).histogram(5),
  "histogram throws for no buckets": throws(/buckets/, (sc) => readings(sc).histogram(0)),
  "histogram throws on an infinite range": throws(/Infinity/, (sc) =>
    sc.parallelize([1, Infinity]).histogram(2),
  ),
  "a bucket holds its lower edge, and the last one both": (sc) =>
    sc.range(11).histogram([0, 1, 5, 10]),
  "numbers outside the edges, and NaN, are left out": (sc) =>
    sc.parallelize([-1, 0.5, NaN, 2, 3.5, Infinity]).histogram([0, 1, 3]),
  "infinite edges": (sc) => readings(sc).histogram([-Infinity, 0, 5.5, Infinity]),
  "histogram throws for one edge": throws(/two edges/, (sc) => readings(sc).histogram([1])),
  "histogram throws for unsorted edges": throws(/rising/, (sc) =>
    readings(sc).histogram([0, 5, 3]),
  ),
} satisfies Programs;
