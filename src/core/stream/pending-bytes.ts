import type { DerivedBuffer, Piece } from '../record.js';

const NO_BYTES: Uint8Array = new Uint8Array(0);

/** The bytes of a stream that no message has used yet, and the records that they came from. */
export class PendingBytes {
  size = 0;
  private store = NO_BYTES;
  private pieces: Piece[] = [];

  get firstRecord(): number {
    return this.pieces[0]?.record ?? 0;
  }

  /** Copies `bytes` in, and returns how much more memory that took. */
  append(bytes: Uint8Array, record: number, offset: number): number {
    const before = this.store.length;
    const size = this.size + bytes.length;
    if (size > before) {
      const larger = new Uint8Array(Math.max(size, Math.floor(before * 1.5)));
      larger.set(this.store.subarray(0, this.size));
      this.store = larger;
    }
    this.store.set(bytes, this.size);
    this.pieces.push({ record, offset, at: this.size, length: bytes.length });
    this.size = size;
    return this.store.length - before;
  }

  asBuffer(): DerivedBuffer {
    const bytes = this.store.subarray(0, this.size);
    return { kind: 'reassembled', label: 'Reassembled stream', bytes, pieces: this.pieces };
  }

  /** Forgets the first `count` bytes. A buffer that was handed out keeps them. */
  drop(count: number): void {
    this.store = count >= this.size ? NO_BYTES : this.store.slice(count, this.size);
    this.size = this.store.length;
    this.pieces = this.pieces
      .filter(({ at, length }) => at + length > count)
      .map(({ record, offset, at, length }) => {
        const cut = Math.max(0, count - at);
        return {
          record,
          offset: offset < 0 ? offset : offset + cut,
          at: at + cut - count,
          length: length - cut,
        };
      });
  }
}
