import { expect, test } from "vitest";
import { expectFlatOver } from "./endurance.js";

test("memory, files, lineage and batch time stay flat over 10,000 batches", async () => {
  // With a checkpoint folder, this would mostly wait for the disk.
  const { early, late } = await expectFlatOver(10_000, { withCheckpoint: false });
  console.table({ early, late });
  expect(late.batchMs).toBeLessThan(3 * early.batchMs);
});
