import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";
import { pipeline } from "node:stream";
import { SparkContext } from "firesteel";
import { type BatchInfo, type Duration, StreamingContext } from "firesteel/streaming";

/** So many lines such as `137: 2`. */
export function clickLines(count: number): Buffer {
  const lines = Array.from(
    { length: count },
    (_, i) => `${(i * 7919) % 100_000}: ${1 + (i % 17)}\n`,
  );
  return Buffer.from(lines.join(""));
}

export interface Feed {
  interval: Duration;
  /** Pulled as fast as the socket takes them. */
  chunks: Iterable<Buffer> | AsyncIterable<Buffer>;
  checkpoint?: string;
}

/**
 * Counts each category's clicks in what a loopback socket sends, on `local[2]` and the real clock.
 * The time runs from the connection to the last batch's end.
 */
export async function countFeed({ interval, chunks, checkpoint }: Feed) {
  await using sc = new SparkContext("local[2]");
  await sc.range(0, 2).count(); // The executors' start is not measured.
  await using server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");

  const ssc = new StreamingContext(sc, interval);
  if (checkpoint) ssc.checkpoint(checkpoint);
  let lines = 0;
  ssc
    .socketTextStream("127.0.0.1", (server.address() as AddressInfo).port)
    .map((line) => [Number(line.slice(line.indexOf(" "))), 1])
    .reduceByKey((a, b) => a + b)
    .foreachRDD(async (counts) => {
      for (const [, clicks] of await counts.collect()) lines += clicks;
    });
  const batches: BatchInfo[] = [];
  ssc.addStreamingListener({
    onBatchCompleted: ({ batchInfo }) => batches.push(batchInfo),
    // The sender has finished.
    onReceiverStopped: () => ssc.stop(false, true),
  });
  sc.setLogLevel("ERROR");
  ssc.start();

  const [socket] = await once(server, "connection");
  const start = performance.now();
  pipeline(chunks, socket, () => {});
  await ssc.awaitTermination();
  return { lines, batches, seconds: (performance.now() - start) / 1000 };
}
