import type { ActionOptions, Dataset } from "../../core/index.js";
import { checkInteger } from "../../core/internal.js";
import type { FreqSequence } from "./freq-sequence.js";
import { SequenceMatcher } from "./matching/matcher.js";
import { checkOptions, type SequenceKind } from "./options.js";

/** What a matcher needs to know about how a model's patterns were mined. It is plain JSON. */
export interface SequenceModelOrigin {
  /** The number of sequences, if known. */
  readonly numRecords?: number;
  /** The gap limit, if there was one. */
  readonly maxGap?: number;
  readonly kind: SequenceKind;
}

/** The sequential patterns that `PrefixSpan` found. */
export class PrefixSpanModel<T> {
  readonly origin: SequenceModelOrigin;

  /** Unless `origin` says otherwise, these are taken to be all frequent patterns, with any gaps. */
  constructor(
    /** Built as they are read, in an order that is fixed for given numbers of partitions. */
    readonly freqSequences: Dataset<FreqSequence<T>>,
    { numRecords, maxGap, kind = "all" }: Partial<SequenceModelOrigin> = {},
  ) {
    checkOptions({ maxGap, kind });
    if (numRecords !== undefined) checkInteger("numRecords", numRecords, 0);
    this.origin = { numRecords, maxGap: maxGap === Infinity ? undefined : maxGap, kind };
  }

  /**
   * Gathers the patterns into an index that answers questions about new sequences. It works on the
   * driver, and inside closures and streams.
   */
  async matcher(action?: ActionOptions): Promise<SequenceMatcher<T>> {
    return new SequenceMatcher(await this.freqSequences.collect(action), this.origin);
  }
}
