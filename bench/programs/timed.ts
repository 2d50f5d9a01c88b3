/** Runs `job` BENCH_REPEATS times. Each time it prints the job's lines, then how long it took. */
export async function timed(job: () => string[] | Promise<string[]>): Promise<void> {
  for (let left = Number(process.env.BENCH_REPEATS ?? 1); left > 0; left--) {
    const start = performance.now();
    const lines = await job();
    const seconds = (performance.now() - start) / 1000;
    console.log([...lines, `#seconds ${seconds}`].join("\n"));
  }
}
