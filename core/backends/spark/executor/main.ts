// The program that runs beside a Spark executor: it takes segments from the JVM, one at a time.
import "../../../index.js";
import "../../../internal.js";
import { useMirrorIn } from "../../../closures/libraries/travel.js";
import { Memory } from "../../../executor/memory.js";
import { runTask } from "../../../executor/run-task.js";
import { tuneProcess } from "../../../executor/tune.js";
import { MemoryCache } from "../../../storage/memory-cache.js";
import { messageOf } from "../../../support/errors.js";
import { writeFully } from "../../../support/write.js";
import { scratchFolders } from "../../../variables/spark-files.js";
import { pack } from "../../shared/codec.js";
import { describeUncaught, forwardOutput } from "../../shared/output.js";
import { mountInTasks } from "../files/mount.js";
import { Line } from "../line.js";
import { encodeHead, type Message } from "../messages.js";
import type { Report } from "../protocol.js";
import { ParcelShelf } from "./parcel-shelf.js";
import { type RunRequest, SegmentRun } from "./segment-run.js";

const TO_JVM = 4;
/** How many bytes of results may be on their way before the task waits for their reader. */
const WINDOW_BYTES = 1 << 20;

const [folder, heapMb] = process.argv.slice(2);
const memoryBytes = Number(heapMb) * 2 ** 20;
const jvm = new Line<RunRequest | { type: "abort"; task: number }>({
  thread: new URL("./reader.js", import.meta.url),
  write,
  receive({ head }) {
    if (head.type === "run") void execute(head);
    else if (head.task === running?.task) running.abort.abort();
  },
});
const shelf = new ParcelShelf(memoryBytes, (id) => jvm.requestSync("parcel", { id }).body);
// Spark holds the cache.
const cache = new MemoryCache(0);

let running: { task: number; abort: AbortController; unread: number } | undefined;

tuneProcess();
scratchFolders.add(folder);
useMirrorIn(folder);
mountInTasks(jvm);
forwardOutput(report);
process.on("uncaughtException", (error) => {
  jvm.tell("dying", { reason: describeUncaught(error) });
  process.exit(1);
});
jvm.keepProcessAlive(true);
jvm.tell("ready");

async function execute(request: RunRequest): Promise<void> {
  const { task, job, scratch } = request;
  running = { task, abort: new AbortController(), unread: 0 };
  const run = new SegmentRun(request);
  const workplace = {
    scratch,
    memory: new Memory(memoryBytes, job.spillBytes),
    parcels: shelf.stocked([...job.classParcels, ...request.parcels], job.recalled),
    cache,
    emit: (frame: Uint8Array) => emit(frame, job.isPaced),
  };
  const result = await runTask(run.spec, workplace, running.abort);
  running = undefined;
  const finish = (outcome: typeof result) => {
    const { output, report } = run.conclude(outcome);
    jvm.tell("done", output, pack(report));
  };
  try {
    finish(result);
  } catch (error) {
    finish({ kind: "failure", permanent: true, summary: messageOf(error) });
  }
}

async function emit(frame: Uint8Array, isPaced: boolean): Promise<void> {
  const task = running!;
  report({ type: "frame", frame });
  if ((task.unread += frame.length) >= WINDOW_BYTES && isPaced) {
    task.unread = 0;
    await jvm.request("report", { pause: true }, pack({ type: "paused" } satisfies Report));
  }
  task.abort.signal.throwIfAborted();
}

function report(message: Report): void {
  jvm.tell("report", {}, pack(message));
}

/** Waits while the JVM is behind. A task in a loop never yields, so a queue would only grow. */
function write(message: Message<object>): void {
  writeFully(TO_JVM, [encodeHead(message), message.body]);
}
