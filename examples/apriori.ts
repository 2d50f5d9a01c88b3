// Mines a file of baskets with Apriori, and saves the itemsets and the rules.
//
//   npx tsx examples/apriori.ts chess.dat.gz out 0.8 10 4 0.9
//
// The output has a folder for each itemset length, and one for the rules.

import { join } from "node:path";
import { SparkContext } from "firesteel";
import { Apriori, readTransactions } from "firesteel/mllib";
import { printFailure, printTable } from "./support/print.js";

const USAGE = "Usage: apriori.ts input output support maxLength partitions confidence";

async function mine(sc: SparkContext, [input, output, ...figures]: string[]) {
  if (figures.length !== 4) throw new Error(USAGE);
  const [minSupport, maxLength, numPartitions, confidence] = figures.map(Number);

  const baskets = await readTransactions(sc, input, { minPartitions: numPartitions });
  console.log(baskets.reading.description);
  const model = await new Apriori({ minSupport, maxLength, numPartitions }).run(baskets);
  const itemsets = model.freqItemsets.cache();
  const rules = model
    .generateAssociationRules(confidence, { maxConsequentLength: Infinity, numPartitions })
    .map(
      (rule) => `${rule.antecedent.join(",")} => ${rule.consequent.join(",")}:${rule.confidence}`,
    )
    .cache();

  const saved = [];
  const countByLength = await itemsets.map(({ items }) => items.length).countByValue();
  for (const [length, lines] of [...countByLength].sort(([a], [b]) => a - b)) {
    const folder = `length-${length}`;
    await itemsets
      .filter(({ items }) => items.length === length)
      .map(({ items, freq }) => `${items.join(",")}:${freq}`)
      .saveAsTextFile(join(output, folder));
    saved.push({ folder, lines });
  }
  await rules.saveAsTextFile(join(output, "rules"));
  printTable(`Saved in ${output}`, [...saved, { folder: "rules", lines: await rules.count() }]);
}

const sc = new SparkContext({ appName: "Apriori" });
try {
  await mine(sc, process.argv.slice(2));
} catch (error) {
  printFailure(error);
} finally {
  await sc.stop();
}
