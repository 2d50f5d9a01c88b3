/** A fault in the input or the program. Another attempt would end the same way, so none is made. */
export class PermanentError extends Error {}
