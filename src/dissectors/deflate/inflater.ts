import { hex } from '../../plugin-api.js';
import { BitReader } from './bit-reader.js';
import { CodeTables } from './code-tables.js';
import { decodeSymbols } from './decode.js';
import type { Obstacle } from './fault.js';
import { fixedCodes, type Codes } from './huffman.js';
import { deflateRules as rules } from './rules.js';
import { OutputWindow } from './window.js';

export const STORED = 0;
export const FIXED = 1;
export const DYNAMIC = 2;

/**
 * Inflates a deflate stream a block at a time, and knows where each part of the block lies. It
 * names and reports nothing. Open its `input` and its `window` to start a stream.
 */
export class Inflater {
  readonly input = new BitReader();
  readonly window = new OutputWindow();
  readonly tables = new CodeTables();
  /** The first bit of the current block. */
  blockBit = 0;
  final = false;
  type = STORED;
  /** LEN and NLEN of a stored block. */
  length = 0;
  complement = 0;

  get codes(): Codes {
    return this.type === FIXED ? fixedCodes() : this.tables.codes;
  }

  /** Reads all of a block that comes before its data. */
  readHeader(): Obstacle | undefined {
    const { input } = this;
    this.blockBit = input.bit;
    this.final = input.read(1) === 1;
    this.type = input.read(2);
    if (input.isPastEnd) return 'cut';
    if (this.type === STORED) return this.readLengths();
    if (this.type === FIXED) return undefined;
    if (this.type === DYNAMIC) return this.tables.read(input);
    const message = 'The block has type 3, which is reserved';
    return { rule: rules.btype, bit: this.blockBit + 1, count: 2, actual: this.type, message };
  }

  readData(): Obstacle | undefined {
    if (this.type === STORED) return this.copyStored();
    return decodeSymbols(this.input, this.window, this.codes);
  }

  private readLengths(): Obstacle | undefined {
    const { input } = this;
    input.alignToByte();
    this.length = input.read(16);
    this.complement = input.read(16);
    if (input.isPastEnd) return 'cut';
    const { length, complement: actual } = this;
    const expected = length ^ 0xffff;
    if (actual === expected) return undefined;
    const message = `A stored block has the length ${hex(length, 2)}, whose complement is ${hex(expected, 2)}, not ${hex(actual, 2)}`;
    return { rule: rules.nlen, bit: input.bit - 16, count: 16, actual, expected, message };
  }

  private copyStored(): Obstacle | undefined {
    const { input, window } = this;
    for (let left = this.length; left > 0;) {
      if (window.at >= window.full) window.flush();
      const piece = input.readBytes(left);
      if (piece.length === 0) return 'cut';
      window.bytes.set(piece, window.at);
      window.at += piece.length;
      left -= piece.length;
      if (window.isPastLimit) return 'limit';
    }
    return undefined;
  }
}
