import type { BlockStore, Span } from "../storage/block-store.js";
import { type Entry, EntryWriter, readEntries, syncFolder } from "../storage/entries.js";

/** Less than this is not worth a task of its own. */
const LEAST_PARTITION_BYTES = 64 << 10;

/**
 * A receiver's write-ahead log: a numbered file for each batch. The records lie there from the moment
 * they are received, and executors read them from there, so they cost the driver no memory.
 */
export class Segments {
  /** Runs of entries that belong to no batch yet. A batch's partitions are cut between them. */
  readonly unbatched: Span[] = [];
  /** The number of the newest file. */
  private last: number;
  private open?: { file: string; writer: EntryWriter };

  /** Files numbered after `batched` hold what an earlier run received, and gave to no batch. */
  constructor(
    private readonly store: BlockStore,
    private readonly prefix: string,
    batched: number,
  ) {
    const numbers = store.inheritedFiles
      .map((file) => (file.startsWith(prefix) ? Number(file.slice(prefix.length)) : NaN))
      .filter((number) => number > batched)
      .sort((a, b) => a - b);
    this.last = numbers.at(-1) ?? batched;
    for (const number of numbers) {
      const file = prefix + number;
      let start = 0;
      for (const { end, records } of readEntries(store.pathOf(file))) {
        this.note({ file, start, end, records });
        start = end;
      }
    }
  }

  /** Gives the bytes that it took. */
  append(entry: Entry): number {
    if (!this.open) {
      const file = this.prefix + ++this.last;
      this.open = { file, writer: new EntryWriter(this.store.pathOf(file)) };
    }
    const { file, writer } = this.open;
    const start = writer.length;
    writer.append(entry);
    this.note({ file, start, end: writer.length, records: entry.records });
    return writer.length - start;
  }

  /** Hands over all that is unbatched, in about so many spans, with the number of its last file. */
  cut(partitions: number): { position: number; spans: Span[] } | undefined {
    this.close();
    const runs = this.unbatched.splice(0);
    if (runs.length === 0) return undefined;
    const total = runs.reduce((sum, run) => sum + run.records, 0);
    const spans: Span[] = [];
    let taken = 0;
    for (const run of runs) {
      const isShareFull = taken + run.records / 2 >= (total * spans.length) / partitions;
      if (isShareFull || !extend(spans.at(-1), run)) spans.push(run);
      taken += run.records;
    }
    return { position: this.last, spans };
  }

  close(): void {
    const writer = this.open?.writer;
    this.open = undefined;
    try {
      if (!writer || !this.store.isDurable) return;
      writer.sync();
      syncFolder(this.store.folder);
    } finally {
      writer?.close();
    }
  }

  private note(span: Span): void {
    const run = this.unbatched.at(-1);
    const isShort = run && run.end - run.start < LEAST_PARTITION_BYTES;
    if (!isShort || !extend(run, span)) this.unbatched.push(span);
  }
}

function extend(span: Span | undefined, next: Span): boolean {
  if (span?.file !== next.file) return false;
  span.end = next.end;
  span.records += next.records;
  return true;
}
