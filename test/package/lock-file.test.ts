import { expect, test } from "vitest";
import lock from "../../package-lock.json";

test("the lock file names no registry, so it installs from any", () => {
  const entries = Object.entries(lock.packages);
  expect(entries.filter(([, entry]) => "resolved" in entry).map(([name]) => name)).toEqual([]);
});
