import { StreamOutputs } from "./outputs.js";

/**
 * A stream of records, cut into batches: one Dataset for each batch time. Transformations describe
 * a new DStream. Only those that an output depends on are computed, once the context has started.
 */
export class DStream<T> extends StreamOutputs<T> {}
