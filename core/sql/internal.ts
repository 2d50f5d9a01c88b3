// The door through which `firesteel/ml` reaches DataFrames. The package does not export it.
export { isSameName } from "./expressions/bind.js";
export { parquetColumnsOf } from "./io/parquet/write.js";
export { Later } from "./relations/later.js";
export { carriedOn, datasetOf, named, relationOf } from "./relations/relation.js";
export { isNumeric } from "./types/numbers.js";
