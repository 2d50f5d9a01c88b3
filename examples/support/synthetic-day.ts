import type { Dataset, SparkContext } from "firesteel";
import { CATEGORIES } from "./msnbc.js";
import { seededRandom } from "./random.js";

const VISITORS = 200_000;

/** Made-up habits: each kind of visitor has a few pages, the first above all, and strays now and then. */
const HABITS = [
  ["frontpage", "news", "local", "misc"],
  ["frontpage", "news", "business", "tech"],
  ["frontpage", "sports", "news"],
  ["frontpage", "living", "health", "travel"],
  ["on-air", "misc", "summary", "news"],
  ["msn-sports", "sports"],
  ["msn-news", "local", "misc"],
  ["news", "opinion", "bbs"],
  ["tech", "business"],
  ["weather", "local"],
].map((pages) => pages.map((page) => CATEGORIES.indexOf(page) + 1));

/** The lines of a made-up file in the MSNBC format. They are the same on every run. */
export function syntheticDay(sc: SparkContext): Dataset<string> {
  const header = ["% Categories:", CATEGORIES.join(" "), "% Sequences:"];
  return sc.parallelize(header, 1).union(sc.range(0, VISITORS).map(syntheticVisit));
}

/** The categories that one made-up visitor opens, with spaces between. */
export function syntheticVisit(visitor: number): string {
  const random = seededRandom(visitor);
  const habit = HABITS[Math.floor(random() * HABITS.length)];
  const choose = () =>
    random() < 0.2
      ? 1 + Math.floor(random() ** 2 * CATEGORIES.length)
      : habit[Math.floor(random() ** 3 * habit.length)];
  const patience = 0.5 + 0.43 * random();
  const pages = [choose()];
  while (random() < patience) pages.push(random() < 0.35 ? pages[pages.length - 1] : choose());
  return pages.join(" ");
}
