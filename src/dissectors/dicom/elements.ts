/** Data sets: elements, and the sequences and items that nest them. */
import { plural, type Cursor, type FieldDef, type Value } from '../../plugin-api.js';
import { fields, rules } from './declarations.js';
import { lookUp, tagText } from './dictionary.js';
import { checkPixelForm, checkPixelLength, Tag, type Attributes } from './pixels.js';
import { IMPLICIT, syntaxOf, type Encoding, type Syntax } from './syntax.js';
import { hasLongLength, isVr, numberSize, readValue, vrAt } from './values.js';

const UNDEFINED_LENGTH = 0xffffffff;
const ITEM = 0xfffee000;
const ITEM_END = 0xfffee00d;
const SEQUENCE_END = 0xfffee0dd;
const MARKERS: Readonly<Record<number, string | undefined>> = {
  [ITEM]: 'item',
  [ITEM_END]: 'end of item',
  [SEQUENCE_END]: 'end of sequence',
};
const REMEMBERED: readonly number[] = Object.values(Tag);

export class DataSet {
  readonly seen: Attributes = new Map();
  lastTag = -1;

  constructor(
    readonly encoding: Encoding,
    readonly syntax?: Syntax,
    readonly parent?: DataSet,
  ) {}

  /** A value of this data set, or else of one that encloses it. */
  inherited(tag: number): Value | undefined {
    return this.seen.get(tag) ?? this.parent?.inherited(tag);
  }
}

interface Header {
  readonly tag: number;
  readonly vr: string;
  readonly length: number;
  readonly place: { readonly offset: number; readonly length: number };
}

export function tagAt(c: Cursor, offset: number): number {
  return c.u16At(offset) * 65536 + c.u16At(offset + 2);
}

function implicitVr(tag: number, set: DataSet): string {
  const { vr } = lookUp(tag);
  if (vr !== 'xs') return vr;
  return set.inherited(Tag.SIGNED) === 1 ? 'SS' : 'US';
}

function readHeader(c: Cursor, set: DataSet): Header {
  const offset = c.position;
  const tag = tagAt(c, offset);
  const marker = MARKERS[tag];
  const explicit = set.encoding.explicit && marker === undefined;
  const vr = explicit ? vrAt(c, offset + 4) : marker === undefined ? implicitVr(tag, set) : '';
  if (explicit && !isVr(vr)) {
    const message = `${tagText(tag)} has no valid VR. The length before it may be wrong.`;
    c.stop(rules.vr, { offset: offset + 4, length: 2, actual: vr, message });
  }
  const size = explicit && hasLongLength(vr) ? 12 : 8;
  const length = explicit && size === 8 ? c.u16At(offset + 6) : c.u32At(offset + size - 4);
  const open = length === UNDEFINED_LENGTH;
  c.take(fields.header, size, { tag: tagText(tag), vr: vr || null, length: open ? null : length });
  c.show(() => {
    if (marker !== undefined && tag !== ITEM) return marker;
    return `${marker ?? `${tagText(tag)} ${vr}`}, ${open ? 'delimited' : plural(length, 'byte')}`;
  });
  return { tag, vr, length, place: { offset, length: size } };
}

/** Where a value ends. `limit` is the end of the nearest item or sequence that states a length. */
function endOf(c: Cursor, { tag, length, place }: Header, limit: number): number {
  const end = length === UNDEFINED_LENGTH ? c.position : c.position + length;
  if (end > limit) {
    c.stop(rules.length, {
      ...place,
      actual: length,
      cause: 'overrun',
      message: `${tagText(tag)} runs ${plural(end - limit, 'byte')} past the end of the item or sequence that holds it.`,
    });
  }
  return length === UNDEFINED_LENGTH ? limit : end;
}

function misplaced(c: Cursor, { tag, place }: Header, expected: string): never {
  const found = MARKERS[tag] === undefined ? tagText(tag) : `An ${MARKERS[tag]}`;
  c.stop(rules.sequence, { ...place, message: `${found} stands where ${expected} should.` });
}

function readItem(c: Cursor, outer: DataSet, encoding: Encoding, limit: number): void {
  const header = readHeader(c, outer);
  const end = endOf(c, header, limit);
  const set = new DataSet(encoding, undefined, outer);
  if (header.length !== UNDEFINED_LENGTH) {
    while (c.position < end) readElement(c, set, end);
    return;
  }
  while (tagAt(c, c.position) !== ITEM_END) readElement(c, set, end);
  endOf(c, readHeader(c, set), end);
}

/** Calls `read` at each item, and returns how many there were. */
function eachItem(c: Cursor, set: DataSet, delimited: boolean, end: number, read: () => void) {
  let count = 0;
  for (; delimited || c.position < end; count++) {
    if (tagAt(c, c.position) !== ITEM) break;
    read();
  }
  if (!delimited && c.position >= end) return count;
  const header = readHeader(c, new DataSet(IMPLICIT, undefined, set));
  if (!delimited || header.tag !== SEQUENCE_END) misplaced(c, header, 'an item');
  endOf(c, header, end);
  return count;
}

function readSequence(c: Cursor, def: FieldDef, header: Header, set: DataSet, end: number): void {
  // Whoever wrote UN did not know the element, and left its items in the default encoding.
  const encoding = header.vr === 'UN' ? IMPLICIT : set.encoding;
  c.littleEndian = encoding.littleEndian;
  c.open(def);
  const count = eachItem(c, set, header.length === UNDEFINED_LENGTH, end, () => {
    c.open(fields.item);
    readItem(c, set, encoding, end);
    c.close();
  });
  c.close();
  c.show(() => plural(count, 'item'));
  c.littleEndian = set.encoding.littleEndian;
}

function readFragments(c: Cursor, def: FieldDef, set: DataSet, end: number): void {
  let next = fields.offset_table;
  c.open(def);
  const count = eachItem(c, set, true, end, () => {
    const header = readHeader(c, set);
    endOf(c, header, end);
    readValue(c, next, 'OB', header.length, '');
    next = fields.fragment;
  });
  c.close();
  c.show(() => plural(Math.max(0, count - 1), 'fragment'));
}

function checkLength(c: Cursor, { tag, vr, length, place }: Header): void {
  const size = numberSize(vr);
  if (length % size === 0 && length % 2 === 0) return;
  const has = `${tagText(tag)} has ${plural(length, 'byte')}`;
  c.fail(rules.length, {
    ...place,
    actual: length,
    ...(size > 1
      ? { cause: 'size', message: `${has}, but each ${vr} value takes ${size}.` }
      : { cause: 'odd', severity: 'warning', message: `${has}. Pad it to an even length.` }),
  });
}

function checkOrder(c: Cursor, { tag, place }: Header, set: DataSet): void {
  if (tag <= set.lastTag) {
    const fault = tag === set.lastTag ? 'is repeated' : `follows ${tagText(set.lastTag)}`;
    c.fail(rules.order, { ...place, message: `${tagText(tag)} ${fault}, but tags must increase.` });
  }
  set.lastTag = tag;
}

function readPlain(c: Cursor, header: Header, set: DataSet): void {
  const { tag, length } = header;
  checkLength(c, header);
  // A known element that was passed on as UN keeps its little-endian value.
  const vr = header.vr === 'UN' && c.littleEndian ? implicitVr(tag, set) : header.vr;
  const characterSet = String(set.inherited(Tag.CHARACTER_SET)).split(',')[0];
  const value = readValue(c, lookUp(tag).def, vr, length, characterSet);
  if (REMEMBERED.includes(tag)) set.seen.set(tag, value);
  const syntax = tag === Tag.TRANSFER_SYNTAX ? syntaxOf(String(value)) : undefined;
  if (syntax !== undefined) c.show(syntax.name);
}

export function readElement(c: Cursor, set: DataSet, limit = Infinity): void {
  const header = readHeader(c, set);
  const { tag, vr, length, place } = header;
  if (MARKERS[tag] !== undefined) misplaced(c, header, 'an element');
  const end = endOf(c, header, limit);
  checkOrder(c, header, set);
  const delimited = length === UNDEFINED_LENGTH;
  if (tag === Tag.PIXELS) {
    if (set.parent === undefined) checkPixelForm(c, place, delimited, set.syntax);
    if (delimited) return readFragments(c, lookUp(tag).def, set, end);
    if (set.syntax?.encapsulated !== true) checkPixelLength(c, place, length, set.seen);
  }
  const entry = lookUp(tag);
  if ((vr === 'UN' ? entry.vr : vr) === 'SQ' || delimited)
    readSequence(c, entry.def, header, set, end);
  else readPlain(c, header, set);
}
