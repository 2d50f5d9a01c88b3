// The door through which mllib and streaming reach core. The package does not export it.
export { checkBetween, checkInteger, show } from "./support/check.js";
export { PermanentError } from "./support/errors.js";
export { warn } from "./support/warn.js";
export { sniffCsv, sniffLines, textForm, type CsvSample } from "./io/index.js";
export { shipByName } from "./closures/by-name.js";
export { ship, type Shipping } from "./closures/hook.js";
export { countedBy } from "./dataset/counted-by.js";
export { compareKeys, keysEqual } from "./keys/compare.js";
export { hashKey } from "./keys/hash.js";
export { KeyIndex } from "./keys/key-index.js";
export { mapByValue } from "./keys/key-map.js";
export { packValue, unpackValue } from "./serialization/values.js";
export type { Part } from "./executor/part.js";
export { oneToOne, operator } from "./plan/node.js";
export { shipped, work } from "./plan/work.js";
export { rowsOf } from "./records/batch.js";
