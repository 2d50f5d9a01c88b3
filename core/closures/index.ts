export { shipByName } from "./by-name.js";
export { capture, Capture } from "./capture.js";
export { classTable, installClasses } from "./classes/table.js";
export { ship, type Shipping } from "./hook.js";
export { Parcel } from "./parcel.js";
export { ParcelStore, type Delivery } from "./store.js";
