import { DissectError } from '../../core/errors.js';
import type { InputFormat } from '../format.js';
import { headLines } from '../text/lines.js';
import { ERROR_FRAME } from './frame.js';
import { directionOf, hexByte, idOf, lengthOf, LogReader, notA } from './log-reader.js';

/** The columns that each program's header must have, without case, spaces or underscores. */
const DIALECTS = {
  'python-can': ['timestamp', 'arbitrationid', 'extended', 'dlc', 'data'],
  SavvyCAN: ['timestamp', 'id', 'extended', 'len', 'd1'],
};
/** A data frame library writes whole numbers as 8.0. */
const POINT_ZERO = /^(\d+)\.0$/;
const BASE64 = /^(?:[a-z\d+/]{4})*(?:[a-z\d+/]{2}(?:==)?|[a-z\d+/]{3}=?)?$/i;

interface Header {
  readonly dialect: string;
  readonly separator: string;
  readonly columns: ReadonlyMap<string, number>;
  readonly missing: string | undefined;
}

/** The cell of a row under a column's name. */
type Row = (name: string) => string | undefined;

/** No cell of these files holds a separator, other than a decimal comma in quotes. */
function cellsOf(text: string, separator: string): string[] {
  const bare = text.includes('"')
    ? text.replace(/"(\d+),(\d+)"/g, '$1.$2').replaceAll('"', '')
    : text;
  return bare.split(separator).map((cell) => cell.trim().replace(POINT_ZERO, '$1'));
}

function headerOf(text: string): Header | undefined {
  const separator = /[,;\t|]/.exec(text)?.[0];
  if (separator === undefined || !/time[ _]?stamp|extended/i.test(text)) return undefined;
  const names = cellsOf(text, separator).map((name) => name.toLowerCase().replace(/[\s_]/g, ''));
  for (const [dialect, required] of Object.entries(DIALECTS)) {
    const missing = required.filter((name) => !names.includes(name));
    // Times, ids, lengths and bytes alone could be any table.
    if (missing.length > 1 || (missing.length > 0 && !/arbitration|extended/i.test(text))) continue;
    const columns = new Map(names.map((name, i) => [name, i]));
    return { dialect, separator, columns, missing: missing.at(0) };
  }
  return undefined;
}

function flagOf(cell: string | undefined): boolean {
  if (cell === undefined || /^(?:0|false)$/i.test(cell)) return false;
  if (/^(?:1|true)$/i.test(cell)) return true;
  throw notA('true, false, 1 or 0', cell);
}

class CsvReader extends LogReader {
  private header: Header | undefined = undefined;

  protected read(text: string): void {
    const header = headerOf(text);
    if (header?.missing !== undefined) {
      const lack = `the header of this ${header.dialect} CSV has no column "${header.missing}"`;
      throw new DissectError(`line ${this.lineNumber}: ${lack}. Export the log with all columns.`);
    }
    if (header !== undefined) {
      this.header = header;
      return this.sink.form(`${header.dialect} CSV`);
    }
    if (this.header === undefined || text.startsWith('#')) return;
    const { dialect, separator, columns } = this.header;
    const cells = cellsOf(text, separator);
    // An empty row, or a remark under the table.
    if (cells.filter((cell) => cell !== '').length < 3 && !/^"?\d/.test(text)) return;
    const row: Row = (name) => {
      const index = columns.get(name);
      return index === undefined ? undefined : (cells[index] ?? '');
    };
    const length = dialect === 'SavvyCAN' ? this.savvyCan(row, cells) : this.pythonCan(row);
    this.frame.setLength(length);
    // Neither program has a column for CAN FD.
    if (length > 8) this.frame.markFd(false, false);
    this.emit();
  }

  protected override finish(): void {
    if (this.header !== undefined) return;
    throw new DissectError('no line is the header of a python-can or SavvyCAN CSV file.');
  }

  private pythonCan(row: Row): number {
    const { frame } = this;
    this.setTime(row('timestamp'), 1);
    const word = row('arbitrationid') ?? '';
    const id = idOf(word, /^\d+$/.test(word) ? 10 : 16);
    if (flagOf(row('error'))) frame.begin(ERROR_FRAME | id, false);
    else frame.begin(id, flagOf(row('extended')));
    if (flagOf(row('remote'))) frame.markRemote();
    const data = row('data') ?? '';
    if (!BASE64.test(data)) throw notA('data in base64', data);
    for (const byte of Buffer.from(data, 'base64')) frame.add(byte);
    return lengthOf(row('dlc'));
  }

  private savvyCan(row: Row, cells: readonly string[]): number {
    const { frame } = this;
    this.setTime(row('timestamp'), 1e6);
    const id = idOf(row('id'));
    frame.begin(id, flagOf(row('extended')));
    frame.record.channel = row('bus');
    frame.record.direction = directionOf(row('dir'));
    // The cells past the length are filled with zeros. Those of CAN FD run past the header.
    const length = lengthOf(row('len'));
    for (let i = 1; i <= length; i++) {
      const cell = row(`d${i}`) ?? cells[(this.header?.columns.get('d1') ?? 0) + i - 1];
      if (cell) frame.add(hexByte(cell));
    }
    return length;
  }

  /** Both programs keep microseconds. */
  private setTime(cell: string | undefined, unitsPerSecond: number): void {
    const time = cell ? Number(cell.replace(',', '.')) : NaN;
    if (!Number.isFinite(time)) throw notA('a time', cell);
    const seconds = Math.floor(time / unitsPerSecond);
    const rest = (time - seconds * unitsPerSecond) / unitsPerSecond;
    this.frame.setTime(seconds, Math.round(rest * 1e6) * 1e3);
  }
}

export const csvFormat: InputFormat = {
  name: 'can-csv',
  title: 'CAN frames in the CSV of python-can or SavvyCAN',
  extensions: [],
  text: true,
  detect: (head) => headLines(head).some((line) => headerOf(line.trim())),
  open: (sink) => new CsvReader(sink),
};
