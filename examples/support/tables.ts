import type { SparkContext } from "firesteel";

/** The rows of a file of numbers with spaces, tabs or commas between. `#` starts a comment line. */
function readNumbers(sc: SparkContext, file: string, columns?: number) {
  return sc
    .textFile(file)
    .map((line) => line.trim())
    .filter((line) => line !== "" && !line.startsWith("#"))
    .map((line) => {
      const row = line.split(/\s*,\s*|\s+/).map((cell) => (cell === "" ? NaN : Number(cell)));
      if (row.every(Number.isFinite) && row.length === (columns ?? row.length)) return row;
      throw new Error(
        `Each line of ${file} must be ${columns ?? "some"} numbers, unlike "${line}".`,
      );
    });
}

/** Rows that are all as long as the first. */
export async function readVectors(sc: SparkContext, file: string) {
  const { length } = await readNumbers(sc, file).first();
  return readNumbers(sc, file, length);
}

/** A graph with one `from to` on each line. */
export function readEdges(sc: SparkContext, file: string) {
  return readNumbers(sc, file, 2).map(([from, to]) => [from, to]);
}
