import type { Model } from '../lines/template.js';
import type { Records } from '../records/records.js';
import { canWait, refusal, refuse, type Line } from '../rows/row.js';
import { NO_HABITS, readDumpRow, type DumpRow } from './dump-row.js';
import { confirmsDump, mayStartDump, startsDump } from './dump-start.js';
import type { Dump } from './dump.js';
import { isZero, readOffset, sameColumn, type Offset } from './offset-column.js';

const STAR = /^[\s│|]*\*[\s│┊|]*$/;

/** Picks out the lines that belong to dumps. */
export class DumpLines {
  /** What lines above have said about the next dump. */
  readonly hints = { octal: false, swapped: false };
  /** A debugger's prompt came just before. */
  afterCommand = false;
  model: Model | undefined = undefined;
  private held: DumpRow | undefined = undefined;

  /** `release` reads a held line in another way, once it turns out to have no offset. */
  constructor(
    private readonly records: Records,
    private readonly release: (line: Line) => void,
    private readonly beforeDump: () => void,
  ) {}

  /** Decides on a held row by the line after it, or by there being none. */
  settle(next?: Line): void {
    const { held } = this;
    if (held === undefined) return;
    this.held = undefined;
    const offset = next && readOffset(next.text, 0);
    const closing = next !== undefined && next.text.trim() === offset?.digits;
    const star = next !== undefined && STAR.test(next.text) && held.offset.digits.length >= 6;
    if (star || (offset && confirmsDump(held, offset, closing))) this.begin(held);
    else this.release(held.line);
  }

  /** Takes the line if it is a row of a dump, with its offset at `from`, or may be one. */
  read(line: Line, from: number, mayHold: boolean): boolean {
    this.model = undefined;
    const { dump, earlierDump } = this.records;
    if (from === 0 && line.text.includes('*') && STAR.test(line.text)) return this.squeeze(line);
    const offset = readOffset(line.text, from);
    if (offset === undefined) return false;
    if (dump && sameColumn(dump.first.offset, offset) && this.goOn(dump, line, offset)) return true;
    const row = readDumpRow(line, offset, NO_HABITS);
    const familiar = earlierDump !== undefined && this.resembles(earlierDump, row);
    if (familiar && row.cells.length === 0) return true;
    if (familiar || startsDump(row, this.afterCommand)) this.begin(row);
    else if (mayHold && canWait(line) && mayStartDump(row)) this.held = row;
    else return false;
    return true;
  }

  private resembles({ first }: Dump, { offset, cells, fault }: DumpRow): boolean {
    if (!sameColumn(first.offset, offset) || fault !== undefined) return false;
    if (this.records.form !== undefined || first.offset.start !== offset.start) return false;
    return cells.length === 0 ? offset.digits.length > 4 : cells[0].from === first.cells[0].from;
  }

  private squeeze(line: Line): boolean {
    const { dump, form } = this.records;
    if (dump !== undefined) dump.squeeze(line);
    else if (form !== undefined || this.records.earlierDump !== undefined) {
      const why = '* stands for repeated rows, and no offsets say how many. Dump it again with -v.';
      throw refusal(line, line.text.indexOf('*'), why);
    }
    return true;
  }

  private goOn(dump: Dump, line: Line, offset: Offset): boolean {
    const { records } = this;
    const row = readDumpRow(line, offset, dump);
    if (dump.continuesAt(offset) && (row.cells.length > 0 || row.fault)) return this.add(dump, row);
    if (row.cells.length === 0 && row.fault === undefined) {
      dump.close(row);
      records.end();
      return true;
    }
    // Words that start with a number, such as dumpbin's "1000 .data".
    const aligned = offset.end === dump.first.offset.end;
    const sound = row.fault === undefined && !row.noted;
    if (row.cells.length === 0 || (!sound && !aligned && row.cells.length < 4)) return false;
    const marked = records.heading !== undefined;
    if (marked && !sound && row.cells.length < 4) return false;
    // Wireshark's Follow Stream counts each direction by itself, and indents one.
    const turn = !aligned && records.earlierDump !== undefined && offset.digits.length === 8;
    const restart = isZero(offset) || offset.digits === dump.first.offset.digits;
    if (marked || turn || restart) this.begin(readDumpRow(line, offset, NO_HABITS));
    else this.add(dump, row);
    return true;
  }

  private begin(row: DumpRow): void {
    if (row.fault !== undefined) refuse(row.line, row.fault);
    if (row.cells.length === 0) return;
    this.afterCommand = false;
    this.beforeDump();
    this.add(this.records.beginDump(row, { ...this.hints }), row);
  }

  private add(dump: Dump, dumpRow: DumpRow): true {
    if (dumpRow.fault !== undefined) refuse(dumpRow.line, dumpRow.fault);
    const row = this.records.addToDump(dump, dumpRow);
    const { radix } = dump;
    const { start, end, digits } = dumpRow.offset;
    // A text column that is blank, or swapped words that end short, would be no safe pattern.
    const typical = dump.hasText === (dumpRow.text !== undefined) && !dumpRow.noted;
    const whole =
      dumpRow.cells.at(-1)?.width === dumpRow.cells[0].width || dump.order === 'written';
    if (radix !== undefined && typical && whole && this.records.dump === dump) {
      const offset = { start: Math.max(start, end - Math.min(digits.length, 8)), end, radix };
      this.model = { row, offset, dotsOnly: dump.orderIsOpen };
    }
    return true;
  }
}
