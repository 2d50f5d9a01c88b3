import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { tempFolder } from "../../support/context.js";
import { isRunning, startDriver } from "../../support/processes.js";

function start(body: string, localDir = tempFolder()) {
  const program = `
    import { SparkContext } from "firesteel";
    const sc = new SparkContext("local[2]", "test", { "spark.local.dir": process.argv[1] });
    ${body}`;
  return { localDir, ...startDriver(program, { args: [localDir] }) };
}

const STUCK = `
  await sc.range(10).repartition(2).foreachPartition(() => { console.log(process.pid); for (;;); })`;

test("what a task prints arrives before its action resolves, and nothing else is printed", async () => {
  const { ended } = start(`
    await sc.range(0, 2000, 1, 1).foreach((n) => console.log(n));
    await sc.range(1).foreach(() => console.error("careful"));
    console.log("done");
    await sc.stop();`);
  const stdout = `${[...Array(2000).keys()].join("\n")}\ndone\n`;
  expect(await ended).toMatchObject({ code: 0, stdout, stderr: "careful\n" });
});

test("a task that prints more than its heap holds waits for a busy driver", async () => {
  const { ended } = start(`
    import { spawnSync } from "node:child_process";
    const small = new SparkContext("local[1,1]", "test", { "spark.executor.memory": "64m" });
    let lines = 0;
    process.stdout.write = () => {
      if (lines++ === 0) spawnSync(process.execPath, ["-e", "setTimeout(() => {}, 2000)"]);
    };
    await small.range(1).foreach(() => {
      const line = "x".repeat(10_000);
      for (let i = 0; i < 20_000; i++) console.log(line);
      console.error(process.memoryUsage().arrayBuffers < 100 << 20);
    });
    console.error(lines);`);
  expect(await ended).toMatchObject({ code: 0, stderr: "true\n20000\n" });
});

test("a job goes on when the reader of its output has left", async () => {
  const { ended, child } = start(`
    await sc.range(1000).foreach((n) => console.log(n));
    console.error("done");`);
  child.stdout.destroy();
  expect(await ended).toMatchObject({ code: 0, stderr: "done\n" });
});

test.each([
  ["never calls stop", "", 0],
  ["leaves an iterator open", "await sc.range(0, 1e15).toLocalIterator().next()", 0],
  ["calls process.exit", "process.exit(3)", 3],
  ["throws", "throw new Error()", 1],
])("a script that %s ends, and leaves nothing behind", async (_, ending, code) => {
  const { ended, nextLine, localDir } = start(`
    console.log(await sc.range(10).repartition(2).map(() => process.pid).first()); ${ending}`);
  const pid = Number(await nextLine());
  expect(await ended).toMatchObject({ code });
  await expect.poll(() => isRunning(pid), { timeout: 5000 }).toBe(false);
  expect(readdirSync(localDir)).toEqual([]);
});

test("a script that runs no job ends silently", async () => {
  expect(await start("").ended).toMatchObject({ code: 0, stdout: "", stderr: "" });
});

test.each(["SIGKILL", "SIGINT", "SIGTERM"])(
  "executors stuck in a loop go when the driver gets %s",
  async (signal) => {
    const { child, ended, nextLine, localDir } = start(STUCK);
    const pids = [Number(await nextLine()), Number(await nextLine())];
    child.kill(signal);
    await expect.poll(() => pids.filter(isRunning), { timeout: 5000 }).toEqual([]);
    expect(await ended).toMatchObject({ signal, stderr: "" });
    expect(readdirSync(localDir)).toEqual([]);
  },
);

test("the next start clears the scratch folder of a program that was killed whole", async () => {
  const { child, ended, nextLine, localDir } = start(STUCK);
  const pids = [Number(await nextLine()), Number(await nextLine()), child.pid];
  for (const pid of pids) process.kill(pid, "SIGSTOP");
  await start("", localDir).ended;
  expect(readdirSync(localDir), "the folder of a live driver stays").toHaveLength(1);
  for (const pid of pids) process.kill(pid, "SIGKILL");
  await ended;
  expect(readdirSync(localDir)).toHaveLength(1);
  await start("", localDir).ended;
  expect(readdirSync(localDir)).toEqual([]);
});
