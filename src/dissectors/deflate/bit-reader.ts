import { viewOf } from '../../plugin-api.js';

/** Where compressed bytes come from. A cursor is one. */
export interface Pieces {
  slice(offset: number, length: number): Uint8Array;
}

/** Pieces start small and double, so that a tiny stream in a large file costs little. */
const FIRST_PIECE_BYTES = 256;
const LARGEST_PIECE_BYTES = 64 * 1024;
/** More than one match with its distance, and the word that is loaded to read them. */
const MARGIN_BYTES = 16;

/**
 * Reads bits, lowest first, from a copy of one piece of the input. Zeros follow the last piece, so
 * a reader looks first and asks `isPastEnd` afterwards.
 */
export class BitReader {
  readonly bytes = new Uint8Array(LARGEST_PIECE_BYTES + MARGIN_BYTES);
  readonly view = viewOf(this.bytes);
  /** The next bit, within the piece. */
  at = 0;
  /** Up to this bit of the piece, a whole symbol can be read without a `refill`. */
  safe = 0;
  /** The number of bits in the piece. */
  size = 0;
  /** The offset at which the input ends. */
  end = 0;
  private base = 0;
  private pieceBytes = 0;
  private source: Pieces = { slice: () => this.bytes };

  open(source: Pieces, bit: number, end: number): void {
    this.source = source;
    this.end = end;
    this.pieceBytes = FIRST_PIECE_BYTES;
    this.load(bit);
  }

  /** The next bit, from the start of the record or buffer. */
  get bit(): number {
    return this.base * 8 + this.at;
  }

  /** The first byte of which no bit has been read. */
  get nextByte(): number {
    return this.base + ((this.at + 7) >>> 3);
  }

  get isPastEnd(): boolean {
    return this.at > this.size;
  }

  /** Moves on to the next piece, if this one is nearly used up and there is another. */
  refill(): void {
    if (this.at > this.safe && this.base + this.size / 8 < this.end) this.load(this.bit);
  }

  /** At least the next 25 bits. */
  peek(): number {
    this.refill();
    return this.isPastEnd ? 0 : this.view.getInt32(this.at >>> 3, true) >> (this.at & 7);
  }

  read(count: number): number {
    const value = this.peek() & ((1 << count) - 1);
    this.at += count;
    return value;
  }

  alignToByte(): void {
    this.at = (this.at + 7) & ~7;
  }

  /** The next whole bytes: at most `most`, and none only at the end of the input. */
  readBytes(most: number): Uint8Array {
    this.refill();
    const from = this.at >>> 3;
    const length = Math.min(most, (this.size >>> 3) - from);
    this.at += length * 8;
    return this.bytes.subarray(from, from + length);
  }

  private load(bit: number): void {
    this.base = Math.floor(bit / 8);
    this.at = (bit % 8) | 0;
    const length = Math.max(0, Math.min(this.pieceBytes, this.end - this.base)) | 0;
    if (length > 0) this.bytes.set(this.source.slice(this.base, length));
    this.bytes.fill(0, length, length + MARGIN_BYTES);
    this.size = length * 8;
    this.safe = this.base + length < this.end ? this.size - MARGIN_BYTES * 8 : this.size;
    this.pieceBytes = Math.min(this.pieceBytes * 2, LARGEST_PIECE_BYTES);
  }
}
