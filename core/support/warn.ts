const LOG_LEVELS = ["ALL", "TRACE", "DEBUG", "INFO", "WARN", "ERROR", "FATAL", "OFF"];

let silenced = false;

/** Tells the user something that does not stop the job. Works on the driver and in tasks. */
export function warn(message: string): void {
  if (!silenced) process.stderr.write(`firesteel: warning: ${message}\n`);
}

/** Warnings are all that Firesteel logs, so the levels above WARN mean silence. */
export function setLogLevel(level: string): void {
  const rank = LOG_LEVELS.indexOf(level.toUpperCase());
  if (rank < 0) throw new RangeError(`Unknown log level "${level}". Use ${LOG_LEVELS.join(", ")}.`);
  silenced = rank > LOG_LEVELS.indexOf("WARN");
}
