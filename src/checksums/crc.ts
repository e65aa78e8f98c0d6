import { RunningChecksum } from './model.js';

/** A linear map on 32-bit states: the image of each bit. */
type Matrix = Int32Array;

function apply(matrix: Matrix, state: number): number {
  let result = 0;
  for (let bit = 0; state !== 0; bit++, state >>>= 1) if (state & 1) result ^= matrix[bit];
  return result;
}

/**
 * A table-driven CRC of 1 to 4 whole bytes. Its state is the CRC so far: the final XOR is folded
 * into the table, so a model is nothing but its value for no bytes, a direction and a table.
 */
export class Crc extends RunningChecksum {
  private readonly table = new Int32Array(256);

  /** Learns the table from another implementation, if a table in that direction describes it. */
  static like(name: string, size: number, reference: (bytes: Uint8Array) => number) {
    const probe = Buffer.from('123456789');
    for (const reflected of [true, false]) {
      const crc = new Crc(name, size, reflected, reference);
      if (
        [3, 6, 9].map((n) => probe.subarray(0, n)).every((p) => crc.compute(p) === reference(p))
      ) {
        return crc;
      }
    }
    return undefined;
  }

  private constructor(
    name: string,
    size: number,
    readonly reflected: boolean,
    reference: (bytes: Uint8Array) => number,
  ) {
    // An unreflected CRC is kept at the top of the state, so that one loop serves every size.
    const shift = reflected ? 0 : 32 - size * 8;
    super(name, size, reference(new Uint8Array(0)) << shift);
    const { initial, table } = this;
    const leaving = reflected ? initial & 0xff : initial >>> 24;
    const staying = reflected ? initial >>> 8 : initial << 8;
    for (let i = 0; i < 256; i++) {
      const low = i & -i;
      // A CRC is affine, so nine entries give all the others.
      table[i] =
        i === low
          ? (reference(Uint8Array.of(i ^ leaving)) << shift) ^ staying
          : table[low] ^ table[i ^ low] ^ table[0];
    }
  }

  update(state: number, bytes: Uint8Array, from: number, to: number): number {
    const { table } = this;
    state |= 0;
    if (this.reflected) {
      for (let i = from; i < to; i++) state = (state >>> 8) ^ table[(state ^ bytes[i]) & 0xff];
    } else {
      for (let i = from; i < to; i++) state = (state << 8) ^ table[(state >>> 24) ^ bytes[i]];
    }
    return state;
  }

  override finish(state: number): number {
    return state >>> (this.reflected ? 0 : 32 - this.size * 8);
  }

  /** Reads the bytes once, and returns what `update` would make of any state. */
  across(bytes: Uint8Array, from: number, to: number): (state: number) => number {
    const zero = new Uint8Array(1);
    const matrixOf = (image: (state: number) => number) =>
      Int32Array.from({ length: 32 }, (_, bit) => image(1 << bit));
    let power = matrixOf((state) => this.update(state, zero, 0, 1) ^ this.table[0]);
    let whole = matrixOf((state) => state);
    for (let count = to - from; count > 0; count >>>= 1) {
      const step = power;
      if (count & 1) whole = whole.map((image) => apply(step, image));
      power = step.map((image) => apply(step, image));
    }
    const fromZero = this.update(0, bytes, from, to);
    return (state) => fromZero ^ apply(whole, state);
  }
}
