import { DissectError } from '../../../core/errors.js';
import { asBuffer } from '../../../core/spelling.js';
import type { ReadOptions, Reader } from '../../format.js';
import { decode8Bit } from '../../text/encoding.js';
import type { RecordBuilder } from '../records/record-builder.js';
import { digitValue } from '../rows/cells.js';
import type { Line } from '../rows/row.js';
import { Template, type Model } from './template.js';

/** A longer line is read in pieces, so that it need not be held. */
const LONGEST_LINE = 16 * 1024;
const PIECE = 4096;
const CUT_SEARCH = 64;
const [LF, CR] = [0x0a, 0x0d];
/** Colour codes, and characters that take no room. */
// eslint-disable-next-line no-control-regex -- colour codes start with ESC
export const INVISIBLE = /\x1b\[[\d;?]*[a-zA-Z]|\x1b\(B|[\0\x1a\u200b-\u200f\u2060\ufeff]/g;
const ODD_SPACE = /[\f\u00a0\u2000-\u200a\u202f\u3000]/g;
const NOT_PLAIN = /[^\t -~]/;

function visibleText(raw: Uint8Array): string {
  return decode8Bit(raw).replace(INVISIBLE, '').replace(ODD_SPACE, ' ');
}

/** Where to end the piece of a long line that starts at `from`, so that no byte is cut in two. */
function cutPoint(input: Buffer, from: number): number {
  const tailStart = from + PIECE - CUT_SEARCH;
  const tail = input.toString('latin1', tailStart, from + PIECE);
  const cut =
    /^.*[,;\s](?=[^,;\s])/s.exec(tail) ??
    /^.*[^\\](?=\\|%|0x)/s.exec(tail) ??
    /^.*[^\w\\\xc0-\xff]/s.exec(tail);
  if (cut !== null) return tailStart + cut[0].length;
  let run = from + PIECE;
  while (run > from && digitValue(input[run - 1]) >= 0) run--;
  return from + PIECE - ((from + PIECE - run) % 2);
}

/** The base of the readers of bytes spelt as text. It takes any line end and any line length. */
export abstract class TextReader implements Reader {
  private held: Buffer = Buffer.alloc(0);
  private heldLength = 0;
  private number = 1;
  private indent = 0;
  private afterReturn = false;
  private lastSize = 0;
  private template: Template | undefined = undefined;

  constructor(
    protected readonly record: RecordBuilder,
    protected readonly split: ReadOptions['split'],
  ) {}

  /** Reads a line. It returns a model if further lines of that shape need only be decoded. */
  protected abstract read(line: Line): Model | undefined;

  protected abstract finish(): void;

  /** What the reader looks for, to say that there is none. */
  protected abstract readonly nothingFound: string;

  /** Told of the bytes that were added after the pattern of a model. */
  protected repeated?(bytes: number): void;

  push(chunk: Uint8Array): void {
    let input = asBuffer(chunk);
    // Only as much is joined to the held start of a line as it takes to get past it.
    while (this.heldLength > 0 && input.length > 0) {
      const window = input.subarray(0, this.indent > 0 ? PIECE : LONGEST_LINE);
      const ends = [window.indexOf(LF), window.indexOf(CR)].filter((at) => at >= 0);
      const taken = ends.length > 0 ? Math.min(...ends) + 1 : window.length;
      this.hold(input.subarray(0, taken));
      const ready = this.heldLength > (this.indent > 0 ? PIECE : LONGEST_LINE);
      const left = ends.length > 0 || ready ? this.readHeld(false) : this.heldLength;
      if (left <= taken) this.heldLength = 0;
      input = input.subarray(left <= taken ? taken - left : taken);
    }
    this.hold(input.subarray(this.readLines(input, false)));
  }

  end(): void {
    this.readHeld(true);
    this.finish();
    if (this.record.records === 0) throw new DissectError(this.nothingFound);
  }

  private hold(bytes: Buffer): void {
    const length = this.heldLength + bytes.length;
    if (length > this.held.length) this.held = Buffer.concat([this.held], length * 2);
    this.held.set(bytes, this.heldLength);
    this.heldLength = length;
  }

  private readHeld(last: boolean): number {
    const used = this.readLines(this.held.subarray(0, this.heldLength), last);
    this.held.copyWithin(0, used, this.heldLength);
    return (this.heldLength -= used);
  }

  /** Reads the lines and pieces that are complete, and returns where the rest starts. */
  private readLines(input: Buffer, last: boolean): number {
    let [at, feed, carriage] = [0, -1, -1];
    const find = (code: number) => {
      const found = input.indexOf(code, at);
      return found < 0 ? input.length : found;
    };
    while (at < input.length) {
      if (this.afterReturn && input[at] === LF) at++;
      this.afterReturn = false;
      at = this.readRepeats(input, at);
      if (this.afterReturn) continue;
      if (feed < at) feed = find(LF);
      if (carriage < at) carriage = find(CR);
      const end = Math.min(feed, carriage);
      if (end - at > (this.indent > 0 ? PIECE : LONGEST_LINE)) {
        const cut = cutPoint(input, at);
        this.readLine(input, at, cut, cut, true);
        at = cut;
      } else if (end < input.length || (last && at < end)) {
        const next = Math.min(input.length, end + (feed === carriage + 1 ? 2 : 1));
        this.readLine(input, at, end, next, false);
        this.afterReturn = input[next - 1] === CR;
        at = next;
      } else break;
    }
    return at;
  }

  private readRepeats(input: Buffer, at: number): number {
    const { template } = this;
    if (template === undefined) return at;
    // The last piece of a long line is left for `read`, which must see where the line ends.
    const rows = template.read(this.indent > 0 ? input.subarray(0, -1) : input, at, this.record);
    if (rows === 0) return at;
    const size = rows * template.size;
    if (this.indent > 0) this.indent += size;
    else this.number += rows;
    this.repeated?.(rows * template.rowLength);
    this.afterReturn = input[at + size - 1] === CR;
    return at + size;
  }

  private readLine(input: Buffer, at: number, end: number, next: number, unfinished: boolean) {
    const latin = input.toString('latin1', at, end);
    const plain = !NOT_PLAIN.test(latin);
    const text = plain ? latin : visibleText(input.subarray(at, end));
    const { number, indent, record } = this;
    const model = this.read({ text, number, indent, unfinished });
    // A template is worth making once two lines in a row have the same length.
    const regular = plain && next - at === this.lastSize && unfinished === indent > 0;
    const wanted = regular && model !== undefined && record.listener === undefined;
    this.template =
      wanted && Template.suits(model.row)
        ? new Template(input.subarray(at, next), model)
        : undefined;
    this.lastSize = next - at;
    this.indent = unfinished ? indent + text.length : 0;
    if (!unfinished) this.number++;
  }
}
