/** What `diff` keeps of a record, which outlives the record's own bytes. */
import { createHash } from 'node:crypto';
import { isMasked } from '../core/masking.js';
import {
  OWN_BYTES,
  rawBytes,
  walkFields,
  type DissectedRecord,
  type Field,
} from '../core/record.js';
import { plural } from '../core/spelling.js';
import { displayOf, valueText } from '../output/display.js';
import { eachPiece } from '../output/views/raw-bytes.js';

/** Longer runs of bytes are compared by their digest. */
const LONGEST_KEPT = 64 * 1024 * 1024;
const LONGEST_SPELT = 16;

export interface Node {
  readonly name: string;
  readonly offset: number;
  readonly length: number;
  readonly buffer: number;
  /** What decides whether two values are equal. Absent for bytes and for plain groups. */
  readonly value: string | undefined;
  /** The value as a person reads it. */
  readonly text: string;
  /** Its bytes, or their digest; absent where its value or its parts say all. */
  readonly bytes: Buffer | undefined;
  readonly masked: boolean;
  readonly children: readonly Node[];
  /** Something inside it is ignored, so its own value cannot be compared. */
  readonly partial: boolean;
}

/** All that the record's bytes inflate or decode to, joined. */
export interface Content {
  readonly kind: string;
  readonly length: number;
  readonly digest: string;
  readonly buffers: ReadonlySet<number>;
}

export interface Snapshot {
  readonly index: number;
  readonly summary: string;
  readonly nodes: readonly Node[];
  readonly content: Content | undefined;
  /** The rules that fail outside any record; only in the last one. */
  readonly looseFailures: readonly string[];
}

function bytesOf(record: DissectedRecord, field: Field): Buffer {
  if (field.length <= LONGEST_KEPT)
    return Buffer.from(rawBytes(record, field.buffer, field.offset, field.length));
  const hash = createHash('sha256');
  eachPiece(record, field, (piece) => hash.update(piece));
  return hash.digest();
}

function isInside(field: Field, outer: Field): boolean {
  const within =
    field.offset >= outer.offset && field.offset + field.length <= outer.offset + outer.length;
  return field.buffer === outer.buffer && field.length > 0 && within;
}

function textOf(field: Field): string {
  const { value, length, fields } = field;
  const display = displayOf(field);
  if (display !== undefined) return display;
  if (value === undefined) return fields === undefined ? plural(length, 'byte') : '';
  if (value instanceof Uint8Array && (length > LONGEST_SPELT || length === 0))
    return plural(length, 'byte');
  return valueText(value);
}

function nodesOf(
  record: DissectedRecord,
  fields: readonly Field[],
  isIgnored: (field: Field) => boolean,
): Node[] {
  // A payload that other layers explain is compared through them.
  return fields
    .filter((field) => field.role !== 'claimed' && !isIgnored(field))
    .map((field) => {
      const { def, offset, length, buffer, value, fields: parts = [] } = field;
      const children = nodesOf(record, parts, isIgnored);
      const saidByOthers =
        field.bits !== undefined || field.role === 'layer' || parts.some((part) => part.length > 0);
      return {
        name: def.name,
        offset,
        length,
        buffer,
        value: value === undefined || value instanceof Uint8Array ? undefined : valueText(value),
        text: textOf(field),
        bytes: saidByOthers ? undefined : bytesOf(record, field),
        masked: isMasked(record, buffer, offset, length),
        children,
        partial: parts.some(isIgnored) || children.some((child) => child.partial),
      };
    });
}

function contentOf({ fields, buffers }: DissectedRecord): Content | undefined {
  const outermost = new Set<number>();
  const visit = (field: Field) => {
    if (field.buffer === OWN_BYTES || buffers[field.buffer].pieces !== undefined)
      field.fields?.forEach(visit);
    else outermost.add(field.buffer);
  };
  fields.forEach(visit);
  const parts = [...outermost].map((index) => buffers[index]);
  if (parts.length === 0) return undefined;
  const hash = createHash('sha256');
  for (const { bytes } of parts) hash.update(bytes);
  const length = parts.reduce((sum, { bytes }) => sum + bytes.length, 0);
  return { kind: parts[0].kind, length, digest: hash.digest('hex'), buffers: outermost };
}

/** Leaves out the `ignored` fields, and all that lies in an ignored payload. */
export function snapshot(record: DissectedRecord, ignored: ReadonlySet<string>): Snapshot {
  const payloads: Field[] = [];
  walkFields(record.fields, (field) => {
    if (field.role === 'claimed' && ignored.has(field.def.name)) payloads.push(field);
  });
  const isIgnored = (field: Field) =>
    ignored.has(field.def.name) || payloads.some((payload) => isInside(field, payload));
  const failures =
    record.index === 0 ? record.checks.filter(({ status }) => status === 'fail') : [];
  return {
    index: record.index,
    summary: record.summary,
    nodes: nodesOf(record, record.fields, isIgnored),
    content: contentOf(record),
    looseFailures: failures.map(({ rule }) => rule.id),
  };
}
