/** A growing list of 32-bit integers. Hot loops reserve room once, then write to `values`. */
export class IntList {
  values = new Int32Array(16);
  length = 0;

  /** Makes room for `extra` more values, and returns the array that now holds the list. */
  reserve(extra: number): Int32Array {
    if (this.length + extra > this.values.length) {
      const values = new Int32Array(Math.max(this.length + extra, 2 * this.values.length));
      values.set(this.view());
      this.values = values;
    }
    return this.values;
  }

  push(value: number): void {
    this.reserve(1)[this.length++] = value;
  }

  pop(): number {
    return this.values[--this.length];
  }

  /** The contents, valid until the list next changes. */
  view(): Int32Array {
    return this.values.subarray(0, this.length);
  }

  toArray(): number[] {
    return Array.from(this.view());
  }

  copy(): Int32Array {
    return this.values.slice(0, this.length);
  }
}
