// What goes with whole milk?
//
//   npx tsx examples/groceries.ts Groceries_R_export.csv
//
// The file is the Groceries data of the R package arules, as `write.csv` exports it: a header, and
// then lines such as "2","{tropical fruit,yogurt,coffee}". `readTransactions` knows this form, but
// here it is cleaned by hand.

import { SparkContext } from "firesteel";
import { FPGrowth } from "firesteel/mllib";
import { percent, printFailure, printTable } from "./support/print.js";

async function explore(sc: SparkContext, file: string) {
  const baskets = sc
    .textFile(file)
    .filter((line) => line.includes("{"))
    .map((line) => line.slice(line.indexOf("{") + 1, line.lastIndexOf("}")))
    .map((list) => list.split(",").map((item) => item.trim()))
    .map((items) => items.filter((item) => item !== ""));
  if (await baskets.isEmpty()) throw new Error(`${file} has no baskets such as "{milk,bread}".`);

  const model = await new FPGrowth().setMinSupport(0.05).run(baskets);
  const itemsets = await model.freqItemsets.sortBy(({ freq }) => -freq).collect();
  printTable(
    `${itemsets.length} itemsets in at least 5% of the baskets`,
    itemsets.map(({ items, freq }) => ({ items: items.join(", "), baskets: freq })),
  );

  const recommender = await model.recommender({ minConfidence: 0.1 });
  printTable(
    "Recommended with whole milk",
    recommender
      .recommend(["whole milk"])
      .filter((suggestion) => !suggestion.fallback)
      .map(({ item, confidence, lift }) => ({
        item,
        confidence: percent(confidence),
        lift: lift.toFixed(2),
      })),
  );
}

const [file] = process.argv.slice(2);
const sc = new SparkContext({ appName: "Groceries" });
try {
  if (!file) throw new Error("Usage: groceries.ts Groceries_R_export.csv");
  await explore(sc, file);
} catch (error) {
  printFailure(error);
} finally {
  await sc.stop();
}
