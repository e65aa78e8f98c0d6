/** The main view: a row for each field, with its offset, bytes, value and verdict. */
import { OWN_BYTES, type Check, type DissectedRecord, type Field } from '../../core/record.js';
import { EVERYTHING } from '../../core/recorder.js';
import { plural } from '../../core/spelling.js';
import { sourceRecords } from '../json.js';
import { cut, paragraph, widthOf, wrap } from '../layout.js';
import type { Screen } from '../palette.js';
import { safeText } from '../safe-text.js';
import type { View } from '../view.js';
import type { Writer } from '../writer.js';
import { byteRows, untouchedBytes } from './byte-column.js';
import { heading } from './heading.js';
import { valueColumn } from './value-column.js';
import { markOf, paintOf, verdictsText } from './verdicts.js';

const OFFSET_WIDTH = 8;
const DEEPEST_INDENT = 12;
/** Marks line up this far into the value column, unless the value is longer. */
const MARK_AT = 10;
const MOST_LOOSE_PASSES = 6;
const MOST_SOURCES_NAMED = 6;
const SPACES = Array.from({ length: 128 }, (_, count) => ' '.repeat(count));

const spaces = (count: number) => SPACES[Math.max(0, Math.min(count, SPACES.length - 1))];

function hasPlace(field: Field): boolean {
  return field.length > 0;
}

/** A word of flags shows its own bytes, and under it only the flags that are set. */
function isFlagWord({ fields, value }: Field): boolean {
  return (
    value !== undefined && fields?.[0]?.bits !== undefined && typeof fields[0].value === 'boolean'
  );
}

/** A group whose one part lies on all its bytes says it all in one row. */
function isSingle({ fields, length }: Field): boolean {
  return (
    fields?.length === 1 &&
    fields[0].length === length &&
    fields[0].fields === undefined &&
    fields[0].bits === undefined
  );
}

/** Gives each check to the field that it is about: the one of its name, else the first on its bytes. */
function assignChecks(record: DissectedRecord): Map<Field, Check> {
  const assigned = new Map<Field, Check>();
  if (record.checks.length === 0) return assigned;
  const byOffset = new Map<number | undefined, Check[]>();
  for (const check of record.checks) {
    const others = byOffset.get(check.offset);
    if (others === undefined) byOffset.set(check.offset, [check]);
    else if (others.length < 16) others.push(check);
  }
  const owners = new Map<Check, Field>();
  const visit = (field: Field) => {
    field.fields?.forEach(visit);
    if (field.role === 'layer' || field.role === 'claimed') return;
    for (const check of byOffset.get(field.offset) ?? []) {
      if (check.buffer !== field.buffer) continue;
      const named = check.rule.id === field.def.name;
      if (named || (check.length === field.length && hasPlace(field) && !owners.has(check)))
        owners.set(check, field);
    }
  };
  record.fields.forEach(visit);
  for (const [check, field] of owners) {
    if ((assigned.get(field)?.status ?? 'pass') === 'pass') assigned.set(field, check);
  }
  return assigned;
}

class AnnotatedView implements View {
  readonly recording = EVERYTHING;
  private readonly bytesPerRow: number;
  private readonly bytesWidth: number;
  private readonly labelWidth: number;
  private offsetWidth = OFFSET_WIDTH;
  private valueWidth = 0;
  private printed = 0;
  private marks = new Map<Field, Check>();
  private introduced = new Set<number>();

  constructor(
    private readonly writer: Writer,
    private readonly screen: Screen,
    private readonly hints: (record: DissectedRecord) => readonly string[],
  ) {
    const { columns } = screen;
    this.bytesPerRow = columns >= 150 ? 16 : columns >= 100 ? 8 : 6;
    this.bytesWidth = this.bytesPerRow * 3 + 1;
    this.labelWidth = columns >= 100 ? 30 : columns >= 80 ? 22 : 16;
  }

  record(record: DissectedRecord, form: string): void {
    const { writer, screen } = this;
    const longest = record.buffers.reduce(
      (most, { bytes }) => Math.max(most, bytes.length * 256),
      record.input.length,
    );
    this.offsetWidth = Math.max(OFFSET_WIDTH, longest.toString(16).length + 2);
    this.valueWidth = screen.columns - this.offsetWidth - this.bytesWidth - this.labelWidth;
    this.marks = assignChecks(record);
    if (this.introduced.size > 0) this.introduced = new Set();

    writer.write((this.printed > 0 ? '\n' : '') + heading(record, form, screen));
    if (record.fields.length > 0)
      writer.write(this.printed === 0 ? `\n${this.columnNames()}` : '\n');
    this.printed++;
    this.rows(record, record.fields, 0, record.fields.length === 1);
    writer.write(verdictsText(record, screen, this.loosePasses(record)));
    for (const hint of record.recognized ? [] : this.hints(record)) {
      writer.write(paragraph(safeText(hint), screen.columns, 2, 2));
    }
  }

  endInput(source: string, form: string, records: number): void {
    if (records === 0) this.writer.write(`${safeText(source)} · ${form} · no records\n`);
  }

  /** A pass that no row can carry is still an answer, if there are few. */
  private loosePasses({ checks }: DissectedRecord): ((check: Check) => boolean) | undefined {
    if (checks.length === this.marks.size) return undefined;
    const marked = new Set([...this.marks.values()].map((check) => check.offset));
    const loose = checks.filter((check) => check.status === 'pass' && !marked.has(check.offset));
    return loose.length <= MOST_LOOSE_PASSES ? (check) => loose.includes(check) : undefined;
  }

  private columnNames(): string {
    const names =
      'Offset'.padEnd(this.offsetWidth) +
      'Bytes'.padEnd(this.bytesWidth) +
      'Field'.padEnd(this.labelWidth);
    return `${this.screen.palette.dim(`${names}Value`)}\n`;
  }

  private rows(
    record: DissectedRecord,
    fields: readonly Field[],
    depth: number,
    soleLayer = false,
  ): void {
    for (const field of fields) {
      if (field.role === 'claimed' && !field.fields) continue;
      if (field.buffer !== OWN_BYTES && !this.introduced.has(field.buffer))
        this.introduce(record, field.buffer);
      const inner = field.fields ?? [];
      if (field.role === 'layer') {
        this.layerRows(field, soleLayer);
        this.rows(record, inner, 0);
      } else if (field.value !== undefined && isSingle(field) && !this.marks.has(inner[0])) {
        this.row(record, field, depth, true);
      } else if (isFlagWord(field)) {
        this.row(record, field, depth, true);
        this.rows(
          record,
          inner.filter(({ value }) => value !== false && value !== 0),
          depth + 1,
        );
      } else {
        const own = !inner.some((part) => hasPlace(part) && part.buffer === field.buffer);
        this.row(record, field, depth, own);
        this.rows(record, inner, depth + 1);
      }
    }
  }

  private introduce(record: DissectedRecord, index: number): void {
    this.introduced.add(index);
    const buffer = record.buffers[index];
    const sources = buffer.pieces === undefined ? [] : sourceRecords(buffer, record);
    const list =
      sources.length > MOST_SOURCES_NAMED
        ? `${sources[0]} to ${sources.at(-1)}`
        : sources.join(', ');
    const from = list && ` from ${sources.length > 1 ? 'records' : 'record'} ${list}`;
    const text = `Buffer ${index}: ${safeText(buffer.label)}, ${plural(buffer.bytes.length, 'byte')}${from}`;
    this.writer.write(
      this.screen.palette.dim(paragraph(text, this.screen.columns).slice(0, -1)) + '\n',
    );
  }

  /** The heading already names a layer that is the whole record, and says what it holds. */
  private layerRows(layer: Field, sole: boolean): void {
    const { palette, columns } = this.screen;
    const room = columns - this.offsetWidth;
    if (!sole) {
      const { label } = layer.def;
      const display = layer.display === undefined ? '' : safeText(layer.display);
      const title =
        display === '' ? label : display.startsWith(label) ? display : `${label}: ${display}`;
      const text = cut(`── ${title}`, room);
      const rule = '─'.repeat(Math.max(0, Math.min(room, 72) - widthOf(text) - 1));
      this.writer.write(
        `${spaces(this.offsetWidth)}${palette.bold(text)}${rule && ` ${palette.dim(rule)}`}\n`,
      );
    }
    if (layer.guess === undefined) return;
    const guess = paragraph(
      `A guess; to choose it outright: ${safeText(layer.guess)}`,
      columns,
      this.offsetWidth,
      2,
    );
    this.writer.write(`${palette.note(guess.slice(0, -1))}\n`);
  }

  private offsetText(buffer: number, offset: number): string {
    const text = (buffer === OWN_BYTES ? '' : `${buffer}:`) + offset.toString(16).padStart(4, '0');
    return this.screen.palette.dim(text) + spaces(Math.max(1, this.offsetWidth - text.length));
  }

  /** The value's lines, with the verdict on the last of them or under it. */
  private valueLines(record: DissectedRecord, field: Field): string[] {
    const { valueWidth } = this;
    const value = valueColumn(record, field, valueWidth);
    const lines = value.length * 2 <= valueWidth ? [value] : wrap(value, valueWidth);
    const check = this.marks.get(field);
    if (check === undefined) return lines;
    const mark = cut(markOf(check, field.def.display === 'hex'), valueWidth);
    const painted = paintOf(check, this.screen.palette)(mark);
    const used = widthOf(lines[lines.length - 1]);
    const gap = Math.min(Math.max(MARK_AT - used, 2), valueWidth - used - mark.length);
    if (gap > 0) lines[lines.length - 1] += spaces(gap) + painted;
    else lines.push(painted);
    return lines;
  }

  private row(record: DissectedRecord, field: Field, depth: number, withBytes: boolean): void {
    const { bytesWidth, labelWidth, offsetWidth, bytesPerRow } = this;
    const bytes = withBytes && hasPlace(field) ? byteRows(record, field, bytesPerRow) : [];
    const indent = Math.min(depth * 2, DEEPEST_INDENT, labelWidth - 9);
    const labels = wrap(safeText(field.def.label), labelWidth - indent - 1);
    const values = this.valueLines(record, field);
    const offset = field.offset + untouchedBytes(field);
    let text = '';
    for (let i = 0; i < bytes.length || i < labels.length || i < values.length; i++) {
      const [pairs = '', label = '', value = ''] = [bytes[i], labels[i], values[i]];
      text +=
        i === 0 && hasPlace(field) ? this.offsetText(field.buffer, offset) : spaces(offsetWidth);
      text += pairs;
      if (label !== '' || value !== '') text += spaces(bytesWidth - pairs.length + indent) + label;
      if (value !== '') text += spaces(labelWidth - indent - widthOf(label)) + value;
      text += '\n';
    }
    this.writer.write(text);
  }
}

/** `hints` gives the most likely readings of a record that nothing recognized. */
export function annotatedView(
  writer: Writer,
  screen: Screen,
  hints: (record: DissectedRecord) => readonly string[],
): View {
  return new AnnotatedView(writer, screen, hints);
}
