import { warn } from "../support/warn.js";

const given = new Set<string>();

export function warnOnce(key: string, message: string): void {
  if (!given.has(key)) warn(message);
  given.add(key);
}
