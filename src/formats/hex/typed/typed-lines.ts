import { isHeaderLine } from '../lines/banners.js';
import { headingOf, type Heading } from '../records/heading.js';
import type { Records } from '../records/records.js';
import { isMarked } from '../rows/cells.js';
import { opensComment, refusal, refuse, type Line, type Row } from '../rows/row.js';
import { ByteColumn } from './byte-column.js';
import { damageAfterLabel, findLabelled, type Labelled } from './labels.js';
import { faultInNotes } from './notes.js';
import { damageAtStart, doubt, judge, strandedBytes } from './prose.js';
import { StrayLines } from './stray-lines.js';
import {
  readTypedRow,
  orderNote,
  typedBytes,
  type TypedHabits,
  type TypedRow,
} from './typed-row.js';

const FORM = 'hex text';
const MOST_LABELS = 64;
/** libmodbus prints what it sends as `[01][03]`, and what it receives as `<01><03>`. */
const BRACKETED_BYTES = /^\s*(?:(\[\w\w\]){4,}|(?:<\w\w>){4,})\s*$/;

/** Reads the lines that are neither dump nor code: typed bytes, logs, and the words around them. */
export class TypedLines {
  /** The last row, if it is bytes and nothing else. */
  steadyRow: Row | undefined = undefined;
  /** The last line ended in a comment that it did not close. */
  opensComment = false;
  readonly column = new ByteColumn();
  private readonly habits: TypedHabits = { unpadded: false, tail: 'none', announced: undefined };
  private readonly strays = new StrayLines();
  private readonly labels = new Map<string, Heading>();
  private doubtful: TypedRow[] = [];
  /** Short labelled values before any bytes, which may be the facts of a title. */
  private values: Labelled[] = [];
  private swapped = false;
  private anyBytes = false;
  private bracket: string | undefined = undefined;

  constructor(private readonly records: Records) {}

  /** A record of typed bytes is open. */
  get belowBytes(): boolean {
    return this.records.form === FORM;
  }

  get endedInComment(): boolean {
    return this.habits.tail === 'comment';
  }

  /** The row that the line would be, if it started with bytes. */
  firstReading(line: Line, from: number): TypedRow | undefined {
    this.habits.announced = this.records.stillAnnounced;
    return readTypedRow(line, from, this.habits);
  }

  /** Reads the line, and says whether it had bytes. */
  read(line: Line, from: number, row: TypedRow | undefined): boolean {
    const { text } = line;
    const numbered = /^\s*\d{1,3}[.):]\s+\w\w\b/.test(text.slice(from, from + 40));
    const verdict =
      row === undefined || (numbered && !/^\s*\w\w: \w\w:/.test(text))
        ? 'prose'
        : judge(row, this.habits);
    if (row !== undefined && verdict === 'bytes') return this.addUnlabelled(row);
    const damage = damageAtStart(text, from);
    if (damage !== undefined) refuse(line, damage);
    const labelled = findLabelled(line, from, this.habits);
    const firstByte = labelled?.kind === 'bytes' ? labelled.row.cells[0].from : text.length;
    const slip = damageAfterLabel(text, from, firstByte);
    if (slip !== undefined) refuse(line, slip);
    if (labelled !== undefined) return this.readLabelled(labelled);
    if (row !== undefined && verdict === 'doubtful' && row.fault === undefined) {
      if (this.records.dump === undefined) this.doubtful.push(row);
      if (this.doubtful.length > 2) this.addDoubtful();
    } else this.readWords(line, from);
    return false;
  }

  /** Reads a later piece of a long line of bytes. */
  readPiece(line: Line): void {
    const row = readTypedRow(line, 0, this.habits);
    if (row !== undefined) this.add(row);
    else if (/\w/.test(line.text))
      refuse(line, damageAtStart(line.text, 0) ?? { at: 0, why: 'this is not hex.' });
  }

  readWords(line: Line, from: number): void {
    const words = line.text.slice(from);
    const stranded = strandedBytes(line.text);
    if (stranded !== undefined) refuse(line, stranded);
    this.strays.note(line, from, this.belowBytes);
    if (!isHeaderLine(words)) return;
    this.settle(undefined);
    this.records.announce(headingOf(words, true));
  }

  /** What stood above a dump was its title. */
  dropDoubtful(): void {
    this.doubtful = [];
    this.values = [];
    this.anyBytes = true;
  }

  finish(): void {
    const values = this.values.splice(0);
    if (!this.anyBytes && this.records.form === undefined) {
      // With nothing else in the text, they can only be the bytes.
      if (this.doubtful.every((row) => doubt(row, true))) this.addDoubtful();
      for (const value of values)
        if (value.kind === 'value' || values.length === 1) this.addLabelled(value);
    }
    this.settle(undefined);
  }

  /** Rows of one byte and a note are bytes among rows with notes, and titles otherwise. */
  private settle(next: TypedRow | undefined): void {
    if (this.doubtful.length === 0) return;
    const noted = (tail?: string) => tail === 'words' || tail === 'note' || tail === 'text';
    const nextNoted = next?.tail === 'text' ? next.cells.length === 1 : noted(next?.tail);
    if (nextNoted || noted(this.habits.tail)) return this.addDoubtful();
    for (const row of this.doubtful.splice(0)) {
      const fault = doubt(row, this.belowBytes);
      if (fault !== undefined) refuse(row.line, fault);
    }
  }

  private readLabelled(labelled: Labelled): boolean {
    const { label, kind } = labelled;
    const known = this.labels.has(label) || this.values.some((value) => value.label === label);
    if (kind !== 'bytes' && !known) {
      if (!this.anyBytes && this.values.length < MOST_LABELS) this.values.push(labelled);
      if (!this.anyBytes || kind === 'number') return false;
    }
    for (const value of this.values.splice(0)) {
      if (value.kind === 'value' || value.label === label) this.addLabelled(value);
    }
    return this.addLabelled(labelled);
  }

  private addLabelled({ label, row }: Labelled): true {
    const heading = this.labels.get(label) ?? headingOf(label, false);
    if (this.labels.size < MOST_LABELS) this.labels.set(label, heading);
    this.settle(undefined);
    this.records.announce(heading);
    return this.add(row);
  }

  private addDoubtful(): void {
    for (const row of this.doubtful.splice(0)) this.add(row);
  }

  private addUnlabelled(row: TypedRow): boolean {
    const { dump, heading } = this.records;
    if (dump !== undefined && heading === undefined) {
      if (row.tail === 'words' && row.cells.length < 3) return false;
      const why = 'this row has no offset, unlike those above. Was a long line wrapped?';
      refuse(row.line, row.fault ?? { at: row.cells[0].from, why });
    }
    this.values = [];
    this.settle(row);
    if (this.startsMessage(row.line.text)) this.records.announce({});
    return this.add(row);
  }

  private startsMessage(text: string): boolean {
    const before = this.bracket;
    this.bracket = BRACKETED_BYTES.test(text) ? text.trimStart()[0] : undefined;
    const turned = before !== undefined && this.bracket !== undefined && before !== this.bracket;
    return turned || /^\s*<Buffer /.test(text);
  }

  private add(typed: TypedRow): true {
    const { line, cells, tail, text } = typed;
    this.strays.beforeRow(this.records.heading !== undefined);
    const fault = this.column.excuses(typed) ? undefined : (faultInNotes(typed) ?? typed.fault);
    if (fault !== undefined) refuse(line, fault);
    if (line.unfinished && tail !== 'none' && tail !== 'comment') {
      throw refusal(line, cells[cells.length - 1].to, 'a line this long can hold only bytes.');
    }
    const unpadded = cells.some((cell) => cell.width === 1 && !isMarked(cell));
    this.habits.unpadded ||= unpadded;
    this.habits.tail = tail;
    if (text !== undefined && !(text.written && text.swapped)) this.swapped = !text.written;
    const row = typedBytes(typed, this.swapped);
    const steady = tail === 'none' || (tail === 'text' && cells[0].width === 2);
    const goesOn = this.belowBytes && this.records.heading === undefined;
    this.steadyRow = steady && goesOn ? row : undefined;
    const rest = tail === 'comment' ? line.text.slice(cells[cells.length - 1].to) : '';
    this.opensComment = opensComment(rest) && !/^[^/]*;/.test(rest);
    this.anyBytes = true;
    this.records.add(row, FORM, goesOn ? undefined : orderNote(typed, this.swapped));
    return true;
  }
}
