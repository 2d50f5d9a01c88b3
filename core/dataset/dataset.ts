import { Outputs } from "./output.js";

/**
 * A lazy, partitioned collection: Spark's RDD. Transformations describe a new Dataset and return
 * at once. Actions compute one on the executors, and return a promise.
 */
export class Dataset<T> extends Outputs<T> {}
