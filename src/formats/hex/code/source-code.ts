import { headingOf } from '../records/heading.js';
import type { Records } from '../records/records.js';
import { opensComment, refusal, skipSpace, type Line, type Row } from '../rows/row.js';
import { ArrayReader, findArray, startsElements } from './arrays.js';
import { findString, StringReader } from './strings.js';

const ARRAY = 'array literal';
const STRING = 'string literal';
/** A string after these goes on with the one above. */
const CONTINUATION = /^\s*(\w+\s*(\+|\.\.?)=|\+|\.\.|\()?\s*(b|u8)?$/i;
const PLAIN_STRING_END = /["'][\s+\\]*$/;

/** Bytes in source code. Each array or statement is a record. */
export class SourceCode {
  /** The last row, if nothing on its line began or ended a literal. */
  steadyRow: Row | undefined = undefined;
  /** The last line ended in a comment that it did not close. */
  opensComment = false;
  /** The last line of words, which may be the declaration of a bracket on the next. */
  previous: Line | undefined = undefined;
  private readonly array = new ArrayReader();
  private readonly strings = new StringReader();
  private arrayStart: Line | undefined = undefined;
  /** A line that ended in an opening bracket. */
  private declaration: Line | undefined = undefined;
  /** Strings with no escapes, which count if one with escapes goes on from them. */
  private plainStrings: { line: Line; at: number }[] = [];

  constructor(private readonly records: Records) {}

  /** Reads a line that goes on with a literal, and says whether it did. */
  resume(line: Line): boolean {
    this.steadyRow = undefined;
    if (this.strings.open !== undefined) {
      const row = this.strings.read(line, 0);
      if (line.unfinished && this.strings.open !== undefined) this.steadyRow = row;
      this.records.add(row, STRING);
      return true;
    }
    const { declaration } = this;
    if (
      declaration !== undefined &&
      !/^\s*($|\/\/|#|\/\*((?!\*\/).)*(\*\/)?\s*$)/.test(line.text)
    ) {
      this.declaration = undefined;
      if (startsElements(line.text, declaration.text)) this.beginArray(declaration, 1);
    }
    if (this.arrayStart === undefined) return false;
    this.readElements(line, 0);
    return true;
  }

  /** Reads a line that starts a literal, and says whether it did. */
  start(line: Line, from: number): boolean {
    const { text } = line;
    if (!/["'`\\[{(]/.test(text)) return false;
    const string = findString(text, from);
    const array = findArray(text, from);
    if (array && (!string || array.at < string.at || !(string.evident || array.empty))) {
      if (array.empty)
        this.declaration = /^\s*.\s*$/.test(text) && this.previous ? this.previous : line;
      else {
        this.beginArray(line, 0, text.slice(from, array.at));
        this.readElements(line, array.at);
      }
      return true;
    }
    return string !== undefined && this.startString(line, from, string.at, string.evident);
  }

  finish(): void {
    const { arrayStart } = this;
    if (arrayStart === undefined) return;
    throw refusal(
      arrayStart,
      skipSpace(arrayStart.text, 0),
      'this array is never closed. Was it cut short?',
    );
  }

  private beginArray(line: Line, depth: number, prefix = ''): void {
    this.records.announce({ direction: headingOf(prefix, false).direction });
    this.arrayStart = line;
    this.array.depth = depth;
  }

  private readElements(line: Line, from: number): void {
    const { array, records } = this;
    const row = array.read(line, from);
    const rest = line.text.slice(array.stop);
    this.opensComment = opensComment(rest);
    records.add(row, ARRAY);
    if (array.depth > 0) {
      if (/^[\s,]*(0x\w\w[\s,]*)+$/.test(line.text)) this.steadyRow = row;
      return;
    }
    this.arrayStart = undefined;
    // Bytes may go on after a bracketed part, or in the next of several arrays.
    const more = rest.replace(/(\/[/*]|#|--).*/, '').search(/0x[\da-f]/i);
    if (more < 0) return;
    array.depth = 1;
    const next = array.read(line, array.stop + rest.search(/[[{(]|0x/i));
    records.add(next, ARRAY);
    array.depth = 0;
  }

  private startString(line: Line, from: number, at: number, evident: boolean): boolean {
    const { records, strings } = this;
    const prefix = line.text.slice(from, at);
    const goesOn = CONTINUATION.test(prefix);
    const inString = goesOn && records.form === STRING;
    const adjacent = goesOn && this.plainStrings.at(-1)?.line.number === line.number - 1;
    if (!adjacent) this.plainStrings = [];
    if (!evident && !inString) {
      const hex = /^.[\s\da-fx,:'"-]*["'`]/i.test(line.text.slice(at));
      const kept = !hex && PLAIN_STRING_END.test(line.text) && this.plainStrings.length < 1000;
      if (kept) this.plainStrings.push({ line, at });
      return false;
    }
    if (!goesOn) records.announce(headingOf(prefix.replace(/b$/, ''), /[=(]/.test(prefix)));
    if (!inString) strings.begin(line, at);
    for (const plain of this.plainStrings.splice(0)) {
      records.add(strings.read(plain.line, plain.at), STRING);
    }
    const row = strings.read(line, at);
    if (inString && /^\s*b?["'](\\x\w\w)+["'][\s+\\]*$/.test(line.text)) this.steadyRow = row;
    records.add(row, STRING);
    return true;
  }
}
