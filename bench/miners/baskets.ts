import type { Dataset, SparkContext } from "firesteel";
import { dataFile } from "../../test/support/data.js";

/** One of the FIMI data sets. */
export function basketsOf(sc: SparkContext, name: string): Dataset<number[]> {
  return sc.textFile(dataFile(`${name}.dat.gz`)).map((line) => line.trim().split(" ").map(Number));
}
