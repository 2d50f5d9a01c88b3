type Row = Record<string, string | number>;

// A reader may leave early, as `head` does.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
});

/** Prints rows under a title, with their keys as headings. Columns of figures align on the right. */
export function printTable(title: string, rows: Row[]): void {
  console.log(`\n${title}`);
  if (rows.length === 0) return;
  const columns = Object.keys(rows[0]).map((heading) => {
    const cells = rows.map((row) => row[heading].toLocaleString("en-US"));
    const width = Math.max(heading.length, ...cells.map((cell) => cell.length));
    const figures = cells.every((cell) => /^[\d.,]+%?$/.test(cell));
    return [heading, "─".repeat(width), ...cells].map((cell) =>
      figures ? cell.padStart(width) : cell.padEnd(width),
    );
  });
  const lines = columns[0].map((_, row) => columns.map((column) => `  ${column[row]}`).join(""));
  console.log(`\n${lines.map((line) => line.trimEnd()).join("\n")}`);
}

export function percent(share: number): string {
  return `${(100 * share).toFixed(1)}%`;
}

/** As in `news → sports ×3`. */
export function pathText(steps: string[]): string {
  const starts = [...steps.keys()].filter((at) => at === 0 || steps[at] !== steps[at - 1]);
  const runs = starts.map((start, run) => {
    const repeats = (starts[run + 1] ?? steps.length) - start;
    return repeats > 1 ? `${steps[start]} ×${repeats}` : steps[start];
  });
  return runs.join(" → ");
}

/** Says what went wrong in one line. A failed task's own error is the `cause` of the job's. */
export function printFailure(error: unknown): void {
  const cause = error instanceof Error && error.cause instanceof Error ? error.cause : error;
  console.error(cause instanceof Error ? cause.message : cause);
  process.exitCode = 1;
}
