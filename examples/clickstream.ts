// What do the visitors of a news site read, and in what order?
//
//   npx tsx examples/clickstream.ts [msnbc990928.seq.gz]
//
// The file is the UCI "MSNBC.com Anonymous Web Data": a day's visitors, one a line, each as the
// categories of the pages that they opened. With no file, the day is made up.

import { type Dataset, SparkContext } from "firesteel";
import { FPGrowth, PrefixSpan } from "firesteel/mllib";
import { readClickstream } from "./support/msnbc.js";
import { pathText, percent, printFailure, printTable } from "./support/print.js";
import { syntheticDay } from "./support/synthetic-day.js";

type Visits = Dataset<number[]>;
type Namer = (page: number) => string;

/** Which pages go together, in any order? */
async function minePageSets(visits: Visits, name: Namer) {
  const baskets = visits.map((pages) => [...new Set(pages)]);
  const model = await new FPGrowth().setMinSupport(0.01).run(baskets);
  const total = await visits.count();
  const list = (pages: number[]) => pages.map(name).join(", ");

  const pageSets = await model.freqItemsets.sortBy(({ freq }) => -freq).collect();
  const popular = pageSets.filter(({ freq }) => freq / total >= 0.05);
  printTable(
    `${popular.length} page sets in at least 5% of ${total.toLocaleString("en-US")} visits`,
    popular.map(({ items, freq }) => ({ pages: list(items), visits: freq })),
  );
  const triples = pageSets.filter(({ items }) => items.length === 3);
  printTable(
    `${pageSets.length} page sets in at least 1%, of which ${triples.length} have three pages`,
    triples.map(({ items, freq }) => ({ pages: list(items), visits: freq })),
  );

  const rules = await model
    .generateAssociationRules(0.4)
    .sortBy((rule) => -rule.confidence)
    .collect();
  const toFrontpage = rules.filter((rule) => list(rule.consequent) === "frontpage");
  const fromNews = toFrontpage.filter((rule) => rule.antecedent.map(name).includes("news"));
  printTable(
    `${rules.length} rules with at least 40% confidence: ` +
      `${toFrontpage.length} end in frontpage, and ${fromNews.length} of those start from news`,
    rules.map((rule) => ({
      "who reads": list(rule.antecedent),
      "also reads": list(rule.consequent),
      confidence: percent(rule.confidence),
      lift: rule.lift.toFixed(2),
    })),
  );
}

/** Which pages follow one another? */
async function minePaths(visits: Visits, name: Namer) {
  const model = await new PrefixSpan().setMinSupport(0.005).setMaxPatternLength(15).run(visits);
  const paths = model.freqSequences;

  const countByLength = await paths
    .map((path) => [path.sequence.length, 1])
    .reduceByKey((a, b) => a + b)
    .sortByKey()
    .collect();
  printTable(
    `${await paths.count()} sequences in at least 0.5% of visits, by length`,
    countByLength.map(([length, sequences]) => ({ length, sequences })),
  );

  const bestByLength = await paths
    .map((path) => [path.sequence.length, path])
    .groupByKey()
    .mapValues((group) => group.reduce((best, path) => (path.freq > best.freq ? path : best)))
    .sortByKey()
    .collect();
  printTable(
    "The most frequent sequence of each length",
    bestByLength.map(([length, { sequence, freq }]) => ({
      length,
      visits: freq,
      sequence: pathText(sequence.flat().map(name)),
    })),
  );
}

const [file] = process.argv.slice(2);
const sc = new SparkContext({ appName: "Clickstream" });
try {
  console.log(file ? `Clicks from ${file}` : "No file was given, so these clicks are synthetic.");
  const { visits, name } = await readClickstream(file ? sc.textFile(file) : syntheticDay(sc));
  visits.cache();
  await minePageSets(visits, name);
  await minePaths(visits, name);
} catch (error) {
  printFailure(error);
} finally {
  await sc.stop();
}
