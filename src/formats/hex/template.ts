/**
 * The fast path. A row that was read with care becomes a template, and rows that differ from it
 * only in their digits are decoded straight from the input. Any other row goes the careful way.
 */
import { viewOf } from '../../core/spelling.js';
import { digitValue } from './cells.js';
import type { RecordBuilder } from './record-builder.js';
import type { Row } from './row.js';
import { isPrintable } from './text-column.js';

/** A row whose likes would be read the same way. */
export interface Model {
  readonly row: Row;
  readonly offset?: { readonly start: number; readonly end: number; readonly radix: number };
  /** A row with a character in its text column would tell something new. */
  readonly dotsOnly?: boolean;
}

const DOT = 0x2e;
const OFFSET_DIGITS = 7;

interface Tables {
  /** The byte that two characters spell, or -1. */
  readonly pairs: Int16Array;
  readonly glyphs: Uint8Array;
  readonly dots: Uint8Array;
}

let tables: Tables | undefined;

function makeTables(): Tables {
  const pairs = new Int16Array(0x10000).fill(-1);
  const digits = Buffer.from('0123456789abcdefABCDEF');
  for (const high of digits) {
    for (const low of digits) pairs[high | (low << 8)] = digitValue(high) * 16 + digitValue(low);
  }
  const glyphs = new Uint8Array(256).map((_, byte) => (isPrintable(byte) ? byte : DOT));
  // 0 for a printable byte is in no text, so such a row never matches.
  const dots = glyphs.map((glyph) => (glyph === DOT ? DOT : 0));
  return { pairs, glyphs, dots };
}

export class Template {
  /** The length of a row in the input, with its line end. */
  readonly size: number;
  readonly rowLength: number;
  private readonly starts: Int32Array;
  private readonly glyphs: Int32Array;
  /** Each character that never changes: its position times 256, plus its code. */
  private readonly fixed: Int32Array;
  private readonly offsetStart: number;
  private readonly offsetEnd: number;
  private readonly radix: number;
  private readonly dotsOnly: boolean;
  private offset: number;

  /** `raw` is the model's row as it stood in the input: plain ASCII, with its line end. */
  constructor(raw: Uint8Array, { row, offset, dotsOnly = false }: Model) {
    this.size = raw.length;
    this.rowLength = row.bytes.length;
    this.starts = Int32Array.from(row.starts);
    this.glyphs = Int32Array.from(row.glyphs ?? []);
    this.dotsOnly = dotsOnly;
    this.radix = offset?.radix ?? 0;
    this.offsetEnd = offset?.end ?? 0;
    this.offsetStart = Math.max(offset?.start ?? 0, this.offsetEnd - OFFSET_DIGITS);
    this.offset = parseInt(row.line.text.slice(this.offsetStart, this.offsetEnd), this.radix) || 0;
    const varies = new Uint8Array(raw.length).fill(1, this.offsetStart, this.offsetEnd);
    for (const start of row.starts) varies[start] = varies[start + 1] = 1;
    for (const at of this.glyphs) varies[at] = 1;
    const fixed: number[] = [];
    for (let at = 0; at < raw.length; at++) if (!varies[at]) fixed.push(at * 256 + raw[at]);
    this.fixed = Int32Array.from(fixed);
  }

  /** Whether every byte is two hex digits, with its character in place if there is a column. */
  static suits({ line, starts, ends, glyphs }: Row): boolean {
    const isDigit = (at: number) => digitValue(line.text.charCodeAt(at)) >= 0;
    const pairs = starts.every((at, i) => ends[i] === at + 2 && isDigit(at) && isDigit(at + 1));
    return pairs && (glyphs?.every((at) => at >= 0 && at < line.text.length) ?? true);
  }

  /** Adds the rows from `from` on that match to the record, and returns how many there were. */
  read(input: Uint8Array, from: number, record: RecordBuilder): number {
    const { size, rowLength, starts, glyphs, fixed, offsetStart, offsetEnd, radix } = this;
    tables ??= makeTables();
    const { pairs } = tables;
    const shown = this.dotsOnly ? tables.dots : tables.glyphs;
    const room = record.reserve(Math.floor((input.length - from) / size) * rowLength);
    const most = Math.floor(room / rowLength);
    const view = viewOf(input);
    const { bytes } = record;
    let { offset } = this;
    let to = record.length;
    let rows = 0;
    for (let at = from; rows < most; rows++, at += size, to += rowLength) {
      let differs = 0;
      for (let i = 0; i < fixed.length; i++)
        differs |= input[at + (fixed[i] >> 8)] ^ (fixed[i] & 255);
      let signs = 0;
      for (let i = 0; i < rowLength; i++) {
        const byte = pairs[view.getUint16(at + starts[i], true)];
        signs |= byte;
        bytes[to + i] = byte;
      }
      for (let i = 0; i < glyphs.length; i++) {
        const char = input[at + glyphs[i]];
        const byte = bytes[to + i];
        if (char !== shown[byte] && !(byte === 0x20 && char === DOT)) differs = 1;
      }
      let value = 0;
      for (let i = offsetStart; i < offsetEnd; i++) {
        const digit = pairs[0x30 | (input[at + i] << 8)];
        signs |= digit | (radix - 1 - digit);
        value = value * radix + digit;
      }
      if (differs !== 0 || signs < 0 || (radix > 0 && value !== offset + rowLength)) break;
      offset = value;
    }
    this.offset = offset;
    record.length = to;
    return rows;
  }
}
