/** One record as one line of JSON. Built by hand, since this is the public contract and hot. */
import type { Value } from '../core/declarations.js';
import { OWN_BYTES, type Check, type DerivedBuffer, type DissectedRecord } from '../core/record.js';
import type { Field } from '../core/record.js';
import { hexBytes } from '../core/spelling.js';
import { displayOf, numberText } from './display.js';
import { jsonString } from './safe-text.js';

const LONGEST_BYTES_VALUE = 2048;

export function valueJson(value: Value): string {
  switch (typeof value) {
    case 'number':
      return Number.isFinite(value) ? String(value) : `"${numberText(value)}"`;
    case 'string':
      return jsonString(value);
    case 'boolean':
      return String(value);
    case 'bigint':
      return Number.isSafeInteger(Number(value)) ? String(value) : `"${value}"`;
  }
  if (value === null) return 'null';
  if (value instanceof Uint8Array) {
    return value.length > LONGEST_BYTES_VALUE ? 'null' : `"${hexBytes(value)}"`;
  }
  if (Array.isArray(value)) return `[${value.map(valueJson).join(',')}]`;
  const entries = Object.entries(value).map(
    ([key, item]) => `${jsonString(key)}:${valueJson(item)}`,
  );
  return `{${entries.join(',')}}`;
}

function member(key: string, value: Value | undefined): string {
  if (value === undefined) return '';
  if (value instanceof Uint8Array && value.length > LONGEST_BYTES_VALUE) return '';
  return `,"${key}":${valueJson(value)}`;
}

function fieldJson(field: Field): string {
  const { bits, fields } = field;
  let json = `{"name":${jsonString(field.def.name)},"offset":${field.offset},"length":${field.length}`;
  if (bits !== undefined) {
    json += `,"bits":[${bits.first},${bits.count}]`;
    if (bits.order === 'lsb') json += ',"bit_order":"lsb"';
  }
  if (field.buffer !== OWN_BYTES) json += `,"buffer":${field.buffer}`;
  json += member('value', field.value) + member('display', displayOf(field));
  json += member('guess', field.guess);
  if (fields !== undefined && fields.length > 0) json += `,"fields":${list(fields, fieldJson)}`;
  return `${json}}`;
}

export function checkJson(check: Check): string {
  return (
    `{"rule":${jsonString(check.rule.id)},"status":"${check.status}","severity":"${check.severity}"` +
    member('offset', check.offset) +
    member('length', check.length) +
    member('buffer', check.buffer === OWN_BYTES ? undefined : check.buffer) +
    member('line', check.line) +
    member('column', check.column) +
    member('actual', check.actual) +
    member('expected', check.expected) +
    member('cause', check.cause) +
    member('fix', check.fix) +
    member('message', check.command ? `${check.message} ${check.command}` : check.message) +
    `${member('working', check.working)}}`
  );
}

/** The numbers of the records that a buffer's bytes came from. */
export function sourceRecords(buffer: DerivedBuffer, record: DissectedRecord): number[] {
  if (buffer.pieces === undefined) return record.index > 0 ? [record.index] : [];
  return [...new Set(buffer.pieces.map((piece) => piece.record))];
}

function list<T>(items: readonly T[], toJson: (item: T) => string): string {
  let json = '[';
  for (let i = 0; i < items.length; i++) json += i > 0 ? `,${toJson(items[i])}` : toJson(items[i]);
  return `${json}]`;
}

export function recordJson(record: DissectedRecord): string {
  const { input, buffers } = record;
  const bufferJson = (buffer: DerivedBuffer) => {
    const { kind, label, bytes } = buffer;
    return valueJson({ kind, label, length: bytes.length, records: sourceRecords(buffer, record) });
  };
  return (
    `{"source":${jsonString(record.source)}` +
    member('index', record.index > 0 ? record.index : undefined) +
    member('offset', input.offset >= 0 ? input.offset : undefined) +
    member('line', input.line > 0 ? input.line : undefined) +
    member('length', input.length) +
    member(
      'reported_length',
      input.reportedLength > input.length ? input.reportedLength : undefined,
    ) +
    member('time', input.time) +
    member('direction', input.direction) +
    member('channel', input.channel) +
    member('summary', record.summary) +
    `,"fields":${list(record.fields, fieldJson)},"checks":${list(record.checks, checkJson)}` +
    `${buffers.length > 0 ? `,"buffers":${list(buffers, bufferJson)}` : ''}}`
  );
}
