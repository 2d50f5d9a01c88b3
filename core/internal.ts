// The door through which sql, mllib, streaming and cli reach core. The package does not export it.

// Checks, errors, warnings and other small helpers.
export { atCallSite, callSite } from "./support/call-site.js";
export { checkBetween, checkInteger, checkOptionNames, show } from "./support/check.js";
export { messageOf, PermanentError } from "./support/errors.js";
export { isAlive, processSpace } from "./support/processes.js";
export { readProperties } from "./support/properties.js";
export { routeWarnings, warn, warnOnce } from "./support/warn.js";

// Shipping functions and values.
export { shipByName } from "./closures/by-name.js";
export { parameterCount } from "./closures/functions/parse.js";
export { ship, type Shipping } from "./closures/hook.js";
export type { Delivery } from "./closures/index.js";
export { notePackage } from "./closures/libraries/travel.js";
export { packValue, unpackValue } from "./serialization/values.js";

// Keys, compared by value.
export { compareKeys, keysEqual } from "./keys/compare.js";
export { hashKey } from "./keys/hash.js";
export { KeyIndex } from "./keys/key-index.js";
export { mapByValue } from "./keys/key-map.js";

// Plan nodes of one's own, and the batches that their tasks work on.
export { type Inferred, type Like, nodesOf, type Pair } from "./dataset/base.js";
export { countedBy } from "./dataset/counted-by.js";
export type { Input } from "./executor/input.js";
export { iterable, notAPair, promised } from "./executor/misuse.js";
export type { Part } from "./executor/part.js";
export type { Records } from "./operators/map-partitions.js";
export { regroup } from "./operators/regroup.js";
export { toPartitioner } from "./partitioning/choose.js";
export type { Jobs } from "./plan/jobs.js";
export { makeNode, oneToOne, operator, type PlanNode } from "./plan/node.js";
export { postOrder } from "./plan/walk.js";
export {
  checkFunction,
  checkSynchronous,
  type Shipped,
  shipped,
  shippedFunction,
  work,
} from "./plan/work.js";
export {
  type Batch,
  BATCH_RECORDS,
  type Batches,
  flatMapBatches,
  PairBatch,
  rowsOf,
} from "./records/batch.js";
export { decodeFrame, encodeFrame } from "./records/frames.js";
export { RecordIterator } from "./records/record-iterator.js";
export { slicesOf } from "./records/size.js";

// Files, and sources and outputs of one's own.
export { readFrom, writeTo } from "./dataset/custom-io.js";
export type { Output, WriteTask } from "./io/contracts.js";
export { type CsvHeader, csvHeaders } from "./io/csv/sniff.js";
export { isJsonObject, JsonNumber, rowsInJson, toJson } from "./io/formats/json-values.js";
export { sniffCsv, sniffLines, textForm, type CsvSample } from "./io/index.js";
export { readChunks, readRange } from "./io/input/bytes.js";
export { fileLister, GLOB_SYNTAX, type ListedFile } from "./io/input/listing.js";
export { classesByName } from "./io/objects/source.js";
export { type FolderJob, folderOutput, outputExists, stagedOutput } from "./io/output/folder.js";
export { writePart } from "./io/output/part-file.js";
export { writing } from "./io/output/write-errors.js";
export { ParquetFile, type RowGroup } from "./io/parquet/reader.js";
export {
  encodeParquet,
  type ParquetCodec,
  type ParquetColumn,
  parquetList,
} from "./io/parquet/writer.js";
export { absolutePath, fullPath, isHidden, joinPath, parentOf, type Path } from "./io/paths.js";
export type { FileReader, FileWriter } from "./io/systems/file-system.js";
export { fileSystemOf, shareWithTasks, writeText } from "./io/systems/mounts.js";
export { splitUtf8Lines } from "./io/text/lines.js";

// What a stream keeps between batches.
export { Holdings, reportFreed } from "./state/holdings.js";
export { NO_STATE, type StateTable } from "./state/table.js";
export { VersionedState } from "./state/versioned-state.js";

// For the shell and the kernel.
export { forwardStream } from "./backends/shared/output.js";
export { IMPORT_NAME } from "./closures/functions/analysis.js";
export { Loader, OWN_PACKAGE } from "./closures/libraries/modules.js";
export { authorOf } from "./closures/libraries/packages.js";
export { activeContexts } from "./context/spark-context.js";

// For `firesteel submit`.
export { expectContext } from "./context/spark-context.js";

// For `firesteel history`. The UI loads only when it is used.
export const loadHistory = () => import("./ui/history.js");
