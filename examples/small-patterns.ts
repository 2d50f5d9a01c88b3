// The three miners on data small enough to check by eye. Each letter is an item.

import { SparkContext } from "firesteel";
import { AssociationRules, FPGrowth, FreqItemset, PrefixSpan } from "firesteel/mllib";

const sc = new SparkContext({ appName: "Small patterns" });

const baskets = sc
  .parallelize(["acdfgimp", "abcflmo", "bfhjo", "bcksp", "aceflmnp"])
  .map((letters) => [...letters]);
const model = await new FPGrowth().setMinSupport(0.6).run(baskets);
const itemsets = await model.freqItemsets.collect();
print("itemsets at support 0.6", itemsets);
print("rules at confidence 0.7", await model.generateAssociationRules(0.7).collect());

// Rules need no model: itemsets from anywhere will do, with their items in any order.
const handBuilt = itemsets.map(({ items, freq }) => new FreqItemset(items.toReversed(), freq));
const rules = new AssociationRules().setMinConfidence(0.7).run(sc.parallelize(handBuilt));
console.log(`${await rules.count()} rules from the same itemsets, built by hand\n`);

// Here a word is an itemset: things that happened together.
const sequences = sc
  .parallelize(["a abc ac d cf", "ad c bc ae", "ef ab df c b", "e g af c b c"])
  .map((words) => words.split(" ").map((letters) => [...letters]));
const { freqSequences } = await new PrefixSpan()
  .setMinSupport(0.7)
  .setMaxPatternLength(5)
  .run(sequences);
print("sequences at support 0.7", await freqSequences.collect());

await sc.stop();

function print(what: string, found: object[]) {
  console.log(`${found.length} ${what}\n  ${found.map(String).sort().join("\n  ")}\n`);
}
