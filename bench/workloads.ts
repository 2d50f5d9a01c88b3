import { dataFile } from "../test/support/data.js";
import { repeatedText } from "./inputs.js";

/** Warm is a repeated job in a running context. Cold is the whole process. */
export type Mode = "warm" | "cold";

export interface Workload {
  name: string;
  /** A folder of `programs`, with a file for each contender. */
  program: string;
  /** Finds or generates the input, and gives the program's arguments. */
  args?: () => string[] | Promise<string[]>;
  /** The modes to measure, each with the least ratio of Spark's time to ours that we accept. */
  goals: Partial<Record<Mode, number>>;
}

export const workloads: Workload[] = [
  {
    name: "msnbc",
    program: "clickstream",
    args: () => [dataFile("msnbc990928.seq.gz")],
    goals: { warm: 4, cold: 7 },
  },
  { name: "trivial", program: "trivial", goals: { cold: 8 } },
  {
    name: "word-count",
    program: "word-count",
    args: async () => [await repeatedText("pg2600.txt.gz", 64)],
    goals: { warm: 1 },
  },
  mining("itemsets", "chess.dat.gz", 0.5, 5),
  mining("itemsets", "mushroom.dat.gz", 0.05, 5),
  mining("itemsets", "retail.dat.gz", 0.001, 20),
  mining("sequences", "BMS1.txt.gz", 0.00065, 5),
  mining("sequences", "SIGN.txt.gz", 0.1, 5),
  streaming("windowed-counts", { batches: 30, clicks: 200_000, users: 100_000 }),
  streaming("running-counts", { batches: 20, clicks: 100_000, users: 1_000_000 }),
];

function streaming(name: string, size: Record<"batches" | "clicks" | "users", number>): Workload {
  const args = () => [size.batches, size.clicks, size.users].map(String);
  return { name, program: name, args, goals: { warm: 4 } };
}

function mining(program: string, file: string, minSupport: number, goal: number): Workload {
  const args = () => [dataFile(file), `${minSupport}`];
  return { name: file.split(".")[0], program, args, goals: { warm: goal } };
}
