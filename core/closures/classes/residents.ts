import type { Made } from "../functions/compile.js";
import { registerClass, setClassFailure } from "./ids.js";

/** Where a class's statics and variables are coming from. */
export type Provenance =
  /** One of the running task's functions, captured at the time that `serial` gives. */
  | { readonly from: "task"; readonly serial: number }
  | { readonly from: "table"; readonly id: number }
  | { readonly from: "shared value" };

/** The one copy of a shipped class in this process. */
export class Resident {
  private provenance: Provenance | undefined;
  private task = 0;

  constructor(
    private readonly id: string,
    readonly made: Made,
  ) {
    registerClass(id, made.fn);
  }

  /** Within a task the latest capture wins. A shared value is opened at no set time, so it yields. */
  yieldsTo(next: Provenance): boolean {
    const now = this.provenance;
    if (!now) return true;
    if (next.from === "shared value") return false;
    if (now.from !== "task" || this.task !== runningTask) return true;
    return next.from === "task" && next.serial >= now.serial;
  }

  took(provenance: Provenance): void {
    this.provenance = provenance;
    this.task = runningTask;
    setClassFailure(this.id, undefined);
  }

  isFromTable(id: number): boolean {
    return this.provenance?.from === "table" && this.provenance.id === id;
  }
}

export const residents = new Map<string, Resident>();

let runningTask = 0;

export function beginTask(): void {
  runningTask++;
}
