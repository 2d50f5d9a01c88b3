// A driver for tests to kill. It reports on standard output, a JSON line for each event.
import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { SparkContext } from "firesteel";
import { ManualClock, Receiver, Seconds, StateSpec, StreamingContext } from "firesteel/streaming";

const { folder, master, run, second, batches, dieAt } = JSON.parse(process.argv[2]);
const say = (...event) => fs.writeSync(1, `${JSON.stringify(event)}\n`);

// Dies in the middle of its nth change to the disk.
let changes = 0;
for (const name of ["writevSync", "fdatasyncSync", "renameSync"]) {
  const original = fs[name];
  fs[name] = (...args) => {
    if (++changes !== dieAt) return original(...args);
    if (name === "writevSync") {
      const bytes = Buffer.concat(args[1]);
      fs.writeSync(args[0], bytes.subarray(0, (dieAt * 7) % bytes.length));
    }
    return process.kill(process.pid, "SIGKILL");
  };
}
syncBuiltinESMExports();

class Clicks extends Receiver {
  sent = 0;
  onStart() {}
  onStop() {}
  async send() {
    const clicks = [0, 1].map(() => [(run + this.sent) % 5, `${run}.${this.sent++};`]);
    await this.storeAll(clicks);
    say("logged", clicks);
  }
}

const clock = new ManualClock(second * 1000);
const receiver = new Clicks();
const ssc = await StreamingContext.getOrCreate(folder, () => {
  const ssc = new StreamingContext(new SparkContext(master), Seconds(1), { clock });
  const clicks = ssc.receiverStream(receiver).checkpoint(Seconds(3));
  const append = (a, b) => a + b;
  const dropOldest = (path, oldest) => path.slice(oldest.length);
  const countVisit = (_user, _click, state) => {
    if (!state.isTimingOut()) state.update((state.getOption() ?? 0) + 1);
  };
  const streams = {
    clicks,
    paths: clicks.updateStateByKey((news, path = "") => path + news.join("")),
    recent: clicks.reduceByKeyAndWindow(append, dropOldest, Seconds(4), Seconds(2)),
    window: clicks.window(Seconds(3)),
    visits: clicks
      .mapWithState(StateSpec.function(countVisit).timeout(Seconds(2)))
      .stateSnapshots(),
  };
  for (const [name, stream] of Object.entries(streams)) {
    stream.foreachRDD(async (batch, time) => say(name, time / 1000, await batch.collect()));
  }
  return ssc;
});

ssc.start();
await clock.advance(Seconds(0));
for (let batch = 0; batch < batches && ssc.getState() === "ACTIVE"; batch++) {
  await receiver.send();
  await receiver.send();
  await clock.advance(Seconds(1));
}
await ssc.stop(true, true);
await ssc.awaitTermination();
