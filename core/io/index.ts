export type { Output, Source, WriteTask } from "./contracts.js";
export { textOutput, textSource, type TextOptions } from "./formats/text.js";
export type { InputPath } from "./input/listing.js";
export type { SaveOptions } from "./output/folder.js";
export type { Path } from "./paths.js";
export { textForm } from "./text-form.js";
