import { TextReader } from '../lines/text-reader.js';
import { matchAt, quoted, refusal, Row, skip, type Line } from '../rows/row.js';

const ALPHABET = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/';
/** Mail quoting, a data URL's start or a label, and an opening quote. */
const PREFIX = /[\s>]*(?:data:[^,]*,|"?\w[\w -]{0,40}"?(?: ?:| =)\s*)?(?:b?["'])?/y;
const SUFFIX = /["'][\s,;+\\]*$|\s(#|\/\/ ).*$/;
const IGNORED = /^[\s>]*(#|```|-----(BEGIN|END) )/;
/** Words, as opposed to base64 in groups of four. */
const TITLE = /^(?!([\w+/=-]{4})+(\s+([\w+/=-]{4})+)*(\s+[\w+/-]{2,3})?$)\S{1,16}( \S{1,16})+$|:$/;

let values: Int8Array | undefined;

function digitValues(): Int8Array {
  if (values !== undefined) return values;
  values = new Int8Array(128).fill(-1);
  for (let i = 0; i < 64; i++) values[ALPHABET.charCodeAt(i)] = i;
  // The alphabet for URLs.
  [values[0x2d], values[0x5f]] = [62, 63];
  return values;
}

/** Where the digits of a line start and end. */
export function base64Span({ text, indent }: Line): [number, number] {
  const start = indent > 0 ? 0 : skip(PREFIX, text, 0);
  const end = text.slice(start).search(SUFFIX);
  return [start, end < 0 ? text.trimEnd().length : start + end];
}

/** Base64 in either alphabet, padded or not. Padding ends a record. */
export class Base64Reader extends TextReader {
  protected readonly nothingFound = 'this text holds no base64.';
  /** The bits that are not yet a whole byte, and how many they are. */
  private bits = 0;
  private count = 0;
  private last: { line: Line; at: number } | undefined = undefined;

  protected read(line: Line): undefined {
    const text = line.text.trim();
    const blank = line.indent === 0 && text === '';
    const atStart = line.indent === 0 && this.record.length === 0;
    const [start, end] = base64Span(line);
    if (line.indent === 0 && IGNORED.test(text)) {
      if (text.includes('-----END')) this.finish();
    } else if (!atStart || !(TITLE.test(line.text.slice(start, end)) || text.endsWith(':'))) {
      this.readDigits(line, start, end);
    }
    if (this.split === 'line' ? !line.unfinished : this.split === 'blank' && blank) this.finish();
  }

  private readDigits(line: Line, start: number, end: number): void {
    const { text } = line;
    const table = digitValues();
    let row = new Row(line, 'base64');
    for (let at = start; at < end; at++) {
      const value = table[text.charCodeAt(at)] ?? -1;
      if (value >= 0) {
        this.bits = ((this.bits << 6) | value) & 0xfff;
        this.count += 6;
        if (this.count === 6) this.last = { line, at };
        if (this.count < 8) continue;
        this.count -= 8;
        row.push((this.bits >> this.count) & 0xff, Math.max(start, at - 1), at + 1);
      } else if (text[at] === '=') {
        this.record.add(row);
        this.finish();
        row = new Row(line, 'base64');
      } else if (!matchAt(/\s/y, text, at)) {
        throw refusal(line, at, `${quoted(text[at])} is not a base64 character.`);
      }
    }
    this.record.add(row);
  }

  protected finish(): void {
    if (this.count === 6 && this.last !== undefined) {
      const why = 'base64 cannot end with one character of a group of four. Was it cut short?';
      throw refusal(this.last.line, this.last.at, why);
    }
    this.count = 0;
    this.record.end('base64');
  }
}
