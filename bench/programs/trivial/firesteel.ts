import { SparkContext } from "firesteel";
import { timed } from "../timed.js";

const sc = new SparkContext();
await timed(async () => {
  const numbers = sc.parallelize(Array.from({ length: 1000 }, (_, i) => i + 1));
  const sum = await numbers.map((n) => n * 2).reduce((a, b) => a + b);
  return [`${sum}`];
});
await sc.stop();
