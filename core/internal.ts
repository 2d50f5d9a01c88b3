// The door through which mllib and streaming reach core. The package does not export it.
export { checkBetween, checkInteger, show } from "./support/check.js";
export { PermanentError } from "./support/errors.js";
export { warn } from "./support/warn.js";
export { sniffCsv, sniffLines, textForm, type CsvSample } from "./io/index.js";
