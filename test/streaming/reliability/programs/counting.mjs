// Counts a socket's lines in batches that the clock would not end for years.
import { SparkContext } from "firesteel";
import { Minutes, StreamingContext } from "firesteel/streaming";

const [port, folder] = process.argv.slice(2);
const ssc = new StreamingContext(new SparkContext("local[1]"), Minutes(1e8));
if (folder) ssc.checkpoint(folder);
const counts = ssc.socketTextStream("127.0.0.1", Number(port)).count();
counts.foreachRDD(async (batch) => {
  const count = await batch.first();
  if (count === 13) throw new Error("an unlucky count");
  console.log(count);
});
ssc.start();
