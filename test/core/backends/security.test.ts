import { once } from "node:events";
import { readdirSync, statSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { WebSocket } from "ws";
import { listenForExecutors } from "../../../core/backends/local/server.js";
import { tempFolder, testContext } from "../../support/context.js";

async function ownServer() {
  const admitted = [];
  const server = await listenForExecutors((_, socket) =>
    admitted.push(socket.on("error", () => {})),
  );
  onTestFinished(() => (admitted.forEach((socket) => socket.terminate()), server.close()));
  const dial = (headers) => new WebSocket(`ws://127.0.0.1:${server.port}`, { headers });
  return { ...server, admitted, dial };
}

test("the executor socket admits the secret alone, and no browser even with it", async () => {
  const { secret, admitted, dial } = await ownServer();
  const wrong = [
    {},
    { authorization: secret.slice(1) },
    { authorization: "0".repeat(secret.length) },
    { authorization: secret, origin: "http://localhost" },
  ];
  for (const headers of wrong) await expect(once(dial(headers), "open")).rejects.toThrow(/403/);
  expect(admitted).toEqual([]);
  await once(dial({ authorization: secret }), "open");
  expect(admitted).toHaveLength(1);
});

test("it hangs up on a handshake that is not one, is too large, or never ends", async () => {
  const { port, admitted } = await ownServer();
  const openings = [
    "\0\0\0",
    "GET / HTTP/1.1\r\nHost: a\r\n\r\n",
    `GET / HTTP/1.1\r\nA: ${"a".repeat(10_000)}`,
    "GET / HT",
  ];
  const closings = openings.map((opening) => {
    const socket = connect(port, "127.0.0.1")
      .resume()
      .on("error", () => {});
    socket.write(opening);
    return new Promise((resolve) => socket.on("close", resolve));
  });
  await Promise.all(closings);
  expect(admitted).toEqual([]);
});

test("it refuses a message by its announced size", async () => {
  const { secret, dial } = await ownServer();
  const client = dial({ authorization: secret });
  const [{ socket }] = await once(client, "upgrade");
  socket.write(Buffer.from([0x82, 0xff, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0]));
  expect((await once(client, "close"))[0]).toBe(1009);
});

test("an executor connects over loopback, with no secret in its command line or environment", async () => {
  const [address, visible] = await testContext({}, "local[1]")
    .range(1)
    .map(() => {
      const added = Object.entries(process.env);
      const socket = process._getActiveHandles().find((handle) => handle.remotePort);
      return [socket.remoteAddress, [...process.execArgv, ...process.argv, ...added]];
    })
    .first();
  expect(address).toBe("127.0.0.1");
  const ours = visible.filter(
    (entry) => !Array.isArray(entry) || process.env[entry[0]] !== entry[1],
  );
  expect(ours.join()).not.toMatch(/[0-9a-f]{64}/);
});

test.skipIf(process.platform === "win32")("scratch and checkpoint folders are private", () => {
  const localDir = tempFolder();
  const sc = testContext({ "spark.local.dir": localDir }, "local[1]");
  sc.setCheckpointDir(tempFolder());
  const folders = [join(localDir, readdirSync(localDir)[0]), sc.getCheckpointDir()];
  expect(folders.map((folder) => statSync(folder).mode & 0o777)).toEqual([0o700, 0o700]);
});
