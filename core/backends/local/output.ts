// What tasks print goes over the socket, so it reaches the driver before its task's result does.
import type { ToDriver } from "./wire.js";

type Output = Extract<ToDriver, { type: "output" }>;

/** On an executor: hands all that is written to a standard stream to `send`. */
export function forwardOutput(stream: Output["stream"], send: (output: Output) => void): void {
  // `console` passes the same callback for each line, and a task may print millions before it yields.
  let owed: { done: Function; times: number } | undefined;
  const callSoon = (done: Function) => {
    if (owed?.done === done) return void owed.times++;
    const calls = (owed = { done, times: 1 });
    process.nextTick(() => {
      owed = undefined;
      while (calls.times-- > 0) done();
    });
  };
  process[stream].write = (chunk: string | Uint8Array, ...rest: unknown[]) => {
    const [encoding] = rest;
    const coded = typeof chunk === "string" && typeof encoding === "string";
    const data = coded ? Buffer.from(chunk, encoding as BufferEncoding) : chunk;
    send({ type: "output", stream, data });
    const done = rest.at(-1);
    if (typeof done === "function") callSoon(done);
    return true;
  };
}

/** On the driver. As with `console.log`, it is no fault if the reader has left, as `head` does. */
export function printOutput({ stream, data }: Output): void {
  process[stream].write(data, afterWrite[stream]);
}

const afterWrite = { stdout: forgiving("stdout"), stderr: forgiving("stderr") };

function forgiving(stream: Output["stream"]) {
  return (error?: Error | null) => {
    if (error && process[stream].listenerCount("error") === 0)
      process[stream].once("error", () => {});
  };
}
