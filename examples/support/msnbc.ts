import type { Dataset } from "firesteel";

/** The categories of the published data. A file's own header overrides them. */
export const CATEGORIES = (
  "frontpage news tech local opinion on-air misc weather msn-news health living business " +
  "msn-sports sports summary bbs travel"
).split(" ");

export function categoryName(page: number): string {
  return CATEGORIES[page - 1] ?? `category ${page}`;
}

const [TAB, SPACE, ZERO, NINE] = [..."\t 09"].map((character) => character.charCodeAt(0));

const FORMAT =
  'The MSNBC format has one visitor a line, as category numbers with spaces between: "1 1 12 2".';

/** Reads the MSNBC format: `%` comments, a line of category names, and then one visit a line. */
export async function readClickstream(lines: Dataset<string>) {
  const [first, second] = await lines.filter((line) => line.trim() !== "").take(2);
  const names = first?.startsWith("%") && /^\s*\p{L}/u.test(second ?? "") ? second : undefined;
  const categories = names?.trim().split(/\s+/) ?? CATEGORIES;
  const { length } = categories;

  const body = lines.filter((line) => line !== names && !line.startsWith("%") && /\S/.test(line));
  if (await body.isEmpty()) throw new Error(`The file has no visits. ${FORMAT}`);

  // A gzip file is one partition, which would leave all executors but one idle.
  const cores = lines.context.defaultParallelism;
  const spread = (await body.getNumPartitions()) < cores ? body.repartition(cores) : body;
  const visits = spread.map((line) => parseVisit(line, length));
  return { visits, name: (page: number) => categories[page - 1] };
}

/** Reads digits in place, since `split` would make a string for each of five million clicks. */
function parseVisit(line: string, categoryCount: number): number[] {
  const pages = [];
  let page = -1;
  for (let at = 0; at <= line.length; at++) {
    const code = at < line.length ? line.charCodeAt(at) : SPACE;
    if (code >= ZERO && code <= NINE) {
      page = 10 * Math.max(page, 0) + code - ZERO;
    } else if (code !== SPACE && code !== TAB) {
      throw new Error(`The line ${quote(line)} is not a visit. ${FORMAT}`);
    } else if (page === 0 || page > categoryCount) {
      throw new Error(
        `The line ${quote(line)} has category ${page}, but they run from 1 to ${categoryCount}.`,
      );
    } else if (page > 0) {
      pages.push(page);
      page = -1;
    }
  }
  return pages;
}

export function quote(line: string): string {
  return JSON.stringify(line.length > 60 ? `${line.slice(0, 60)}…` : line);
}
