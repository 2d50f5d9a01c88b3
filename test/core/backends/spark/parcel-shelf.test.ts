import { expect, test } from "vitest";
import { ParcelShelf } from "../../../../core/backends/spark/executor/parcel-shelf.js";
import { Parcel } from "../../../../core/closures/parcel.js";

const LARGE = 1 << 16;

test("a large parcel that comes back displaces no other, unless it is long forgotten", () => {
  const fetched = [];
  const { bytes } = new Parcel(new Uint8Array());
  // It has the patience for one new parcel, and not for two.
  const shelf = new ParcelShelf(32 * 1.5 * LARGE, (id) => (fetched.push(id), bytes));
  const fetchedFor = (...ids) => {
    for (const id of ids) shelf.stocked([[id, LARGE]], { ids: [], count: 0 });
    return fetched.splice(0);
  };
  for (let id = 0; id <= 2000; id++) fetchedFor(id);
  expect(fetchedFor(1990, 1991, 2000)).toEqual([1990, 1991]);
  expect(fetchedFor(0, 1, 2000)).toEqual([0, 1, 2000]);
});
