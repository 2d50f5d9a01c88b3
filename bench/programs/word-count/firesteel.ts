import { SparkContext } from "firesteel";
import { timed } from "../timed.js";

const [file] = process.argv.slice(2);
const sc = new SparkContext();
await timed(async () => {
  const counts = await sc
    .textFile(file)
    .flatMap((line) => line.split(" "))
    .filter((word) => word !== "")
    .map((word) => [word, 1])
    .reduceByKey((a, b) => a + b)
    .collect();
  return counts.map(([word, count]) => `${word} ${count}`);
});
await sc.stop();
