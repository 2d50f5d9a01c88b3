const LF = 0x0a;
const CR = 0x0d;
const BYTE_ORDER_MARK = Buffer.from("\uFEFF");

/** Whole lines, each with its line end, which is LF, CRLF or CR. */
export interface Lines {
  bytes: Buffer;
  count: number;
}

/** Regroups packets into whole lines without decoding them, and leaves out lines that are too long. */
export class LineCutter {
  /** The start of a line whose end has not come. */
  private pending: Buffer[] = [];
  private pendingBytes = 0;
  private isSkipping = false;
  private isAfterCarriageReturn = false;
  private isFirst = true;

  constructor(
    private readonly maxLineBytes: number,
    private readonly onTooLong: () => void,
  ) {}

  get unfinishedBytes(): number {
    return this.pendingBytes;
  }

  /** The lines that this packet completes. The packet's memory may be used again afterwards. */
  push(packet: Buffer): Lines[] {
    const found: Lines[] = [];
    // No line inside a piece can pass the limit, so only the pending one needs measuring.
    for (let start = 0; start < packet.length; start += this.maxLineBytes) {
      this.pushPiece(packet.subarray(start, start + this.maxLineBytes), found);
    }
    return found;
  }

  /** A last line needs no line end. */
  end(): Lines[] {
    return this.pendingBytes > 0 ? this.push(Buffer.of(LF)) : [];
  }

  private pushPiece(whole: Buffer, found: Lines[]): void {
    let piece = this.isAfterCarriageReturn && whole[0] === LF ? whole.subarray(1) : whole;
    this.isAfterCarriageReturn = whole[whole.length - 1] === CR;
    const first = piece.findIndex((byte) => byte === LF || byte === CR);
    const length = this.pendingBytes + (first < 0 ? piece.length : first);
    if (length > this.maxLineBytes && !this.isSkipping) {
      this.isSkipping = true;
      this.isFirst = false;
      this.takePending();
      this.onTooLong();
    }
    if (this.isSkipping) {
      if (first < 0) return;
      this.isSkipping = false;
      piece = piece.subarray(
        piece[first] === CR && piece[first + 1] === LF ? first + 2 : first + 1,
      );
    }
    const cut = Math.max(piece.lastIndexOf(LF), piece.lastIndexOf(CR)) + 1;
    if (cut > 0) {
      const ended = piece.subarray(0, cut);
      const bytes = Buffer.concat([...this.takePending(), ended]);
      const hasMark = this.isFirst && BYTE_ORDER_MARK.equals(bytes.subarray(0, 3));
      this.isFirst = false;
      found.push({ bytes: hasMark ? bytes.subarray(3) : bytes, count: countLineEnds(ended) });
    }
    if (cut === piece.length) return;
    this.pending.push(Buffer.from(piece.subarray(cut)));
    this.pendingBytes += piece.length - cut;
  }

  private takePending(): Buffer[] {
    this.pendingBytes = 0;
    return this.pending.splice(0);
  }
}

function countLineEnds(bytes: Buffer): number {
  let count = 0;
  for (let i = 0; i < bytes.length; i++) {
    const byte = bytes[i];
    if (byte > CR) continue;
    if (byte === LF || (byte === CR && (i + 1 === bytes.length || bytes[i + 1] !== LF))) count++;
  }
  return count;
}
