// The commonest words of a text.
//
//   npx tsx examples/rdd/word-count.ts [book.txt]

import { SparkContext } from "firesteel";
import { printTable } from "../support/print.js";

const RHYME = [
  "This is the house that Jack built.",
  "This is the malt that lay in the house that Jack built.",
  "This is the rat that ate the malt that lay in the house that Jack built.",
];

const [file] = process.argv.slice(2);
const sc = new SparkContext({ appName: "Word count" });

const counts = (file ? sc.textFile(file) : sc.parallelize(RHYME))
  .flatMap((line) => line.toLowerCase().match(/[\p{L}\p{M}]+/gu) ?? [])
  .map((word) => [word, 1])
  .reduceByKey((a, b) => a + b);

// Arrays sort element by element: the most frequent first, and ties by the word.
const commonest = await counts.takeOrdered(10, ([word, count]) => [-count, word]);
printTable(
  `${await counts.values().sum()} words, ${await counts.count()} of them different`,
  commonest.map(([word, count]) => ({ word, count })),
);

await sc.stop();
