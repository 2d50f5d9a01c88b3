// Traffic by client and path, from a web server's log: arrays as keys, and a class as the value.
//
//   npx tsx examples/rdd/log-query.ts [access.log]
//
// The file is in the Common or the Combined Log Format.

import { SparkContext } from "firesteel";
import { printTable } from "../support/print.js";

const REQUEST = /^(\S+) \S+ \S+ \[.*?\] "\S+ ([^\s?"]+).*?" (\d{3}) (\d+|-)/;
const SAMPLE = [
  '192.0.2.7 - - [03/May/2024:09:00:01 +0000] "GET /search?q=flint HTTP/1.1" 200 900',
  '192.0.2.9 - - [03/May/2024:09:00:02 +0000] "GET /search?q=steel HTTP/1.1" 200 700',
  '192.0.2.7 - - [03/May/2024:09:00:04 +0000] "POST /basket HTTP/1.1" 500 40',
  "server restarted",
  '192.0.2.7 - - [03/May/2024:09:00:09 +0000] "POST /basket HTTP/1.1" 204 -',
  '192.0.2.7 - - [03/May/2024:09:00:15 +0000] "GET /search?q=tinder HTTP/1.1" 200 1100',
];

class Traffic {
  constructor(
    readonly requests: number,
    readonly failures: number,
    readonly bytes: number,
  ) {}

  plus({ requests, failures, bytes }: Traffic) {
    return new Traffic(this.requests + requests, this.failures + failures, this.bytes + bytes);
  }

  get meanBytes() {
    return Math.round(this.bytes / this.requests);
  }
}

const [file] = process.argv.slice(2);
const sc = new SparkContext({ appName: "Log query" });
const otherLines = sc.longAccumulator();

const busiest = await (file ? sc.textFile(file) : sc.parallelize(SAMPLE))
  .flatMap((line) => {
    const [, client, path, status, size] = REQUEST.exec(line) ?? [];
    if (client) {
      const bytes = size === "-" ? 0 : Number(size);
      return [[[client, path], new Traffic(1, Number(status) >= 400 ? 1 : 0, bytes)]];
    }
    otherLines.add(1);
    return [];
  })
  .reduceByKey((a, b) => a.plus(b))
  .top(10, ([, traffic]) => traffic.bytes);

printTable(
  `The most traffic (lines that are not requests: ${otherLines.value})`,
  busiest.map(([[client, path], { requests, failures, meanBytes }]) => ({
    client,
    path,
    requests,
    failures,
    "mean bytes": meanBytes,
  })),
);

await sc.stop();
