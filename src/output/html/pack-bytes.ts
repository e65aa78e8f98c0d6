/** The bytes that go into the page: all of a small record, the telling parts of a large one. */
import { OWN_BYTES, rawBytes, type DissectedRecord, type Mask } from '../../core/record.js';
import { sourceRecords } from '../json.js';
import { safeText } from '../safe-text.js';
import type { ByteRun, PageBuffer, Span } from './data.js';
import { PER_RECORD } from './limits.js';

/** Bytes are kept or left out in blocks of this size, a whole number of rows. */
const BLOCK = 256;
const LONGEST_READ = 64 * 1024;
const MOST_SOURCES_NAMED = 6;

type Range = [start: number, end: number];

function byBuffer<T extends Span>(spans: readonly T[]): Map<number, T[]> {
  const groups = new Map<number, T[]>();
  for (const span of spans) {
    const group = groups.get(span.buffer);
    if (group === undefined) groups.set(span.buffer, [span]);
    else group.push(span);
  }
  return groups;
}

/** Around each finding; then, while there is room, the end, the start, and where fields begin. */
function excerpts(size: number, room: number, findings: Span[], fields: Span[]): Range[] {
  const blocks = new Set<number>();
  const keep = (start: number, end: number, most: number) => {
    const last = Math.ceil(Math.min(end, size) / BLOCK);
    for (let block = Math.max(0, Math.floor(start / BLOCK)); block < last; block++) {
      if (blocks.size * BLOCK < most) blocks.add(block);
    }
  };
  for (const { offset } of findings) keep(offset - BLOCK / 2, offset + BLOCK / 2, Infinity);
  keep(size - BLOCK, size, room);
  keep(0, PER_RECORD.head, room);
  for (const { offset, length } of fields) keep(offset, offset + Math.min(length, BLOCK), room);

  const ranges: Range[] = [];
  for (const block of [...blocks].sort((a, b) => a - b)) {
    const [start, end] = [block * BLOCK, Math.min(size, (block + 1) * BLOCK)];
    const last = ranges.at(-1);
    if (last?.[1] === start) last[1] = end;
    else ranges.push([start, end]);
  }
  return ranges;
}

function runOf(record: DissectedRecord, buffer: number, range: Range, masks: Mask[]): ByteRun {
  const [start, end] = range;
  const copy = Buffer.allocUnsafe(end - start).fill(0);
  for (let at = start; at < end; at += LONGEST_READ) {
    copy.set(rawBytes(record, buffer, at, Math.min(LONGEST_READ, end - at)), at - start);
  }
  const masked: Range[] = [];
  for (const { offset, length } of masks) {
    const [from, to] = [Math.max(offset, start) - start, Math.min(offset + length, end) - start];
    if (from >= to) continue;
    copy.fill(0, from, to);
    masked.push([from, to]);
  }
  return {
    offset: start,
    base64: copy.toString('base64'),
    masked: masked.length > 0 ? masked : undefined,
  };
}

function origin(record: DissectedRecord, buffer: number): Partial<PageBuffer> {
  if (buffer === OWN_BYTES) return {};
  const derived = record.buffers[buffer];
  const from = derived.pieces === undefined ? [] : sourceRecords(derived, record);
  return {
    label: safeText(derived.label),
    from: from.slice(0, MOST_SOURCES_NAMED),
    fromMore: Math.max(0, from.length - MOST_SOURCES_NAMED),
  };
}

/** `findings` and `fields` are where those in the page lie. */
export function packBytes(
  record: DissectedRecord,
  findings: readonly Span[],
  fields: readonly Span[],
): PageBuffer[] {
  const [findingsIn, fieldsIn, masksIn] = [findings, fields, record.masks].map(byBuffer);
  const packed: PageBuffer[] = [];
  let room: number = PER_RECORD.bytes;
  for (let buffer = OWN_BYTES; buffer < record.buffers.length; buffer++) {
    const [wrong = [], named = []] = [findingsIn.get(buffer), fieldsIn.get(buffer)];
    if (buffer >= PER_RECORD.otherBuffers && wrong.length + named.length === 0) continue;
    const { length } = buffer === OWN_BYTES ? record.input : record.buffers[buffer].bytes;
    if (buffer === OWN_BYTES && length === 0) continue;
    const share = Math.min(room, PER_RECORD.wholeBuffer);
    const ranges: Range[] = length <= share ? [[0, length]] : excerpts(length, share, wrong, named);
    for (const [start, end] of ranges) room -= end - start;
    const runs = ranges.map((range) => runOf(record, buffer, range, masksIn.get(buffer) ?? []));
    packed.push({ buffer, length, ...origin(record, buffer), runs });
  }
  return packed;
}
