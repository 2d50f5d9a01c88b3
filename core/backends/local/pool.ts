import type { WebSocket } from "ws";
import type { Parcel } from "../../closures/index.js";
import type { TaskSpec } from "../../executor/protocol.js";
import type { ExecutorProcess } from "./executor-process.js";
import { HeldParcels } from "../shared/held-parcels.js";
import { printOutput } from "../shared/output.js";
import { type ExecutorServer, listenForExecutors } from "./server.js";
import { firstProcesses, type ProcessSettings, spawn } from "./spares.js";
import { Codec, HEARTBEAT_MS, type ToDriver, type ToExecutor } from "./wire.js";

const MOST_FAILED_STARTS = 5;
/** Loading Node on a crowded machine can take long, and there is no heartbeat until it is done. */
const START_MS = 60_000;
/** Small parcels go in the task's own message, since each message wakes the executor. */
const LARGEST_ENCLOSED = 1 << 12;

export interface PoolSettings extends ProcessSettings {
  spillBytes?: number;
  /** How long an executor may give no sign of life. */
  timeoutMs: number;
}

export type TaskMessage = Extract<ToDriver, { type: "frame" | "paused" | "result" }>;

export interface PoolObserver {
  ready(executor: number, pid: number): void;
  message(executor: number, message: TaskMessage): void;
  lost(executor: number, reason: string): void;
  /** Executors cannot be started, so no job can run. */
  broken(error: unknown): void;
}

interface Member {
  serial: number;
  process: ExecutorProcess;
  socket?: WebSocket;
  codec: Codec<ToExecutor, ToDriver>;
  parcels: HeldParcels;
}

/** Keeps a fixed number of executors running and connected. A replacement takes the same number. */
export class ExecutorPool {
  private readonly members: Member[] = [];
  private readonly server: Promise<ExecutorServer>;
  /** The only handle that can keep the driver's process alive. */
  private readonly watch = setInterval(() => this.checkHeartbeats(), HEARTBEAT_MS).unref();
  private readonly unreachable = new FinalizationRegistry<number>((id) =>
    this.forgetSoon([id], []),
  );
  private unwanted?: { parcels: number[]; files: string[] };
  private readonly sentBefore = new WeakSet<Parcel>();
  private started = 0;
  private stopped = false;

  constructor(
    private readonly settings: PoolSettings,
    readonly scratch: string,
    private readonly observer: PoolObserver,
  ) {
    const processes = firstProcesses(settings);
    this.server = listenForExecutors((serial, socket) => this.connect(serial, socket));
    processes.forEach((process, executor) => this.enlist(executor, process, 0));
  }

  keepProcessAlive(alive: boolean): void {
    if (alive || this.stopped) this.watch.ref();
    else this.watch.unref();
  }

  send(executor: number, message: ToExecutor): void {
    const { socket, codec } = this.members[executor];
    socket?.send(codec.encode(message));
  }

  /** Sends a task, with those of its parcels that the executor does not have. */
  assign(executor: number, spec: TaskSpec, needed: readonly Parcel[], eager: boolean): void {
    const held = this.members[executor].parcels;
    const { missing, stale } = held.use(needed);
    if (stale.length > 0) this.send(executor, { type: "forget", parcels: stale, files: [] });
    const parcels: [number, Uint8Array][] = [];
    try {
      for (const parcel of missing) {
        const { id, bytes } = parcel;
        if (bytes.length <= LARGEST_ENCLOSED) parcels.push([id, bytes]);
        else this.send(executor, { type: "parcel", id, bytes });
        if (!this.sentBefore.has(parcel)) this.unreachable.register(parcel, id);
        this.sentBefore.add(parcel);
      }
      this.send(executor, { type: "task", spec, eager, parcels });
    } catch (error) {
      // One that is too large to send must be refused the next time too.
      const ids = missing.map(({ id }) => id).filter((id) => held.remove(id));
      this.send(executor, { type: "forget", parcels: ids, files: [] });
      throw error;
    }
  }

  forget(parcelIds: number[], files: string[]): void {
    this.members.forEach((member, executor) => {
      const parcels = parcelIds.filter((id) => member.parcels.remove(id));
      if (parcels.length + files.length > 0)
        this.send(executor, { type: "forget", parcels, files });
    });
  }

  /** One garbage collection frees thousands of things, which need not take a message each. */
  forgetSoon(parcels: number[], files: string[]): void {
    if (!this.unwanted) {
      const unwanted = (this.unwanted = { parcels: [], files: [] });
      setImmediate(() => {
        this.unwanted = undefined;
        this.forget(unwanted.parcels, unwanted.files);
      });
    }
    for (const id of parcels) this.unwanted.parcels.push(id);
    for (const file of files) this.unwanted.files.push(file);
  }

  kill(executor: number, reason: string): void {
    const member = this.members[executor];
    member.process.kill(reason);
    // Whatever it still says comes too late: its task is to end as lost.
    member.socket?.removeAllListeners("message");
  }

  /** Synchronous as far as the killing goes, so that it also serves when the process exits. */
  async stop(): Promise<void> {
    this.stopped = true;
    this.watch.ref();
    for (const { process } of this.members) process.kill("was stopped with its context");
    await Promise.all(this.members.map(({ process }) => process.ended));
    await this.server.then(
      (server) => server.close(),
      () => {},
    );
    clearInterval(this.watch);
  }

  private enlist(executor: number, process: ExecutorProcess, failedStarts: number): void {
    const { memoryBytes, spillBytes } = this.settings;
    // Decoded, a parcel may well take ten times its bytes.
    const parcels = new HeldParcels(memoryBytes / 32);
    const member: Member = { serial: this.started++, process, parcels, codec: new Codec() };
    this.members[executor] = member;
    const common = { serial: member.serial, scratch: this.scratch, memoryBytes, spillBytes };
    this.server.then(
      ({ port, secret }) => process.configure({ ...common, port, secret }),
      (error) => this.observer.broken(error),
    );
    void process.ended.then((reason) => {
      const { socket } = member;
      member.socket = undefined;
      socket?.removeAllListeners("message").terminate();
      if (socket) this.observer.lost(executor, reason);
      if (this.stopped) return;
      const failures = socket ? 0 : failedStarts + 1;
      if (failures < MOST_FAILED_STARTS) this.enlist(executor, spawn(this.settings), failures);
      else this.observer.broken(new Error(`Executors do not start: the last one ${reason}.`));
    });
  }

  private connect(serial: number, socket: WebSocket): void {
    const executor = this.members.findIndex((member) => member.serial === serial);
    const member = this.members[executor];
    socket.on("error", () => socket.terminate());
    if (!member || member.socket || this.stopped) return socket.terminate();
    member.socket = socket;
    member.process.missedHeartbeats = 0;
    socket.on("message", (bytes) => this.receive(executor, member.codec.decode(bytes)));
    socket.on("close", () => {
      // If the process is ending, its exit tells the reason better.
      setTimeout(() => member.process.kill("lost its connection"), HEARTBEAT_MS).unref();
    });
    this.observer.ready(executor, member.process.pid);
  }

  private receive(executor: number, message: ToDriver): void {
    if (message.type === "output" || message.type === "warning") printOutput(message);
    else if (message.type === "dying") this.kill(executor, message.reason);
    else this.observer.message(executor, message);
  }

  /** Counts its own ticks, not the clock's time: a driver that was busy has not been listening. */
  private checkHeartbeats(): void {
    this.members.forEach(({ process, socket }, executor) => {
      const patience = socket ? this.settings.timeoutMs : START_MS;
      if (++process.missedHeartbeats * HEARTBEAT_MS <= patience + HEARTBEAT_MS) return;
      this.kill(executor, `gave no sign of life for ${patience / 1000} s (spark.network.timeout)`);
    });
  }
}
