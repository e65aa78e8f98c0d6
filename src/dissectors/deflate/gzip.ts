/** The gzip file format, RFC 1952: members whose outputs follow one another as one content. */
import { Confidence, crc32, defineDissector, hexBytes, plural } from '../../plugin-api.js';
import { uintBytes, type Cursor, type Place } from '../../plugin-api.js';
import { gzipFields as fields, gzipRules as rules, RESERVED_FLAGS } from './gzip-declarations.js';
import { findByte, readHeader } from './gzip-header.js';
import { readMixUp, textDamage } from './mix-ups.js';
import { Output } from './output.js';
import { configure, options, type Settings } from './settings.js';
import { DEFLATE_METHOD, hasGzipMagic } from './signatures.js';
import { checkSum, swapped } from './sums.js';
import { expectTrailer, walkStream, type Trailer, type Walk } from './walk.js';

const ID1 = 0x1f;
const HEADER_BYTES = 10;
const MOST_PADDING_BYTES = 1024 * 1024;
const LONGEST_SHOWN_NAME = 60;
const TRAILER: Trailer = {
  name: 'trailer with the CRC-32 and size',
  length: 8,
  make: (sum, size) => [...uintBytes(sum, 4, true), ...uintBytes(size, 4, true)],
};

/** What people find under the name .gz, by its first bytes. */
const OTHER_FORMATS = {
  'PK\x03\x04': 'a ZIP archive',
  BZh: 'bzip2',
  '\xfd7zXZ': 'xz',
  '\x28\xb5\x2f\xfd': 'Zstandard',
  '\x1f\x9d': 'the output of compress (.Z)',
  '<': 'HTML or XML',
};

/** What the members read so far add up to. */
interface File {
  readonly output: Output;
  members: number;
  name: string | undefined;
  /** Every member has a BGZF size, and it is right. */
  bgzf: boolean;
  lastSize: number;
}

function startsMember(c: Cursor, offset: number): boolean {
  if (offset + 4 > c.captured || !hasGzipMagic(c, offset)) return false;
  return c.u8At(offset + 2) === DEFLATE_METHOD && (c.u8At(offset + 3) & RESERVED_FLAGS) === 0;
}

/** Whether a member, or the first byte of one that is cut off, stands here. */
function memberFollows(c: Cursor, offset: number): boolean {
  return hasGzipMagic(c, offset) || (offset + 1 === c.captured && c.u8At(offset) === ID1);
}

function readSize(c: Cursor, size: number, damaged: boolean): void {
  const offset = c.position;
  const actual = c.u32(fields.isize);
  const expected = size % 2 ** 32;
  if (actual === expected) return c.pass(rules.isize, offset, 4, actual);
  const message = `${actual}, but the member inflates to ${plural(size, 'byte')}.`;
  const finding = { offset, length: 4, actual, expected, message };
  if (damaged) return c.unverified(rules.isize, { ...finding, cause: 'damaged' });
  const swap = actual === swapped(expected) && {
    cause: 'byte-swapped',
    message: `${message} It must be little-endian.`,
  };
  c.fail(rules.isize, { ...finding, ...swap, fix: uintBytes(expected, 4, true) });
}

/** Returns false if damage made the data end too soon or too late, so that this was no trailer at all. */
function readTrailer(c: Cursor, output: Output, walk: Walk): boolean {
  const { size } = walk;
  const offset = c.position;
  const next = offset + TRAILER.length;
  const expected = size % 2 ** 32;
  const wrong = c.available >= 4 && c.u32At(offset) !== output.sum && c.u32At(offset) !== 0;
  const overran = wrong && next > c.end;
  const stated = next > c.captured ? expected : c.u32At(offset + 4);
  const damaged = wrong && stated !== expected && stated !== swapped(expected);
  const misplaced = overran || (damaged && next < c.captured && !memberFollows(c, next));
  if (!overran) expectTrailer(c, output, TRAILER, walk);
  let why: string | undefined;
  if (misplaced) why = 'No member ends here either: the compressed data is damaged.';
  else if (damaged)
    why = `Its size, ${expected}, is not the ${stated} stated either: the data is damaged.`;
  const actual = c.u32(fields.crc32);
  checkSum(c, output, { rule: rules.crc32, offset, actual, size, why, misplaced });
  if (!overran) readSize(c, size, damaged);
  return !misplaced;
}

function checkBgzfSize(c: Cursor, offset: number, memberBytes: number): boolean {
  const actual = c.u16At(offset);
  const expected = memberBytes - 1;
  if (actual === expected) {
    c.pass(rules.bsize, offset, 2, actual);
    return true;
  }
  const message = `${actual}, but the member has ${memberBytes} bytes, so BGZF needs ${expected}.`;
  const fix = expected <= 0xffff ? uintBytes(expected, 2, true) : undefined;
  c.fail(rules.bsize, { offset, length: 2, actual, expected, fix, message });
  return false;
}

/** Returns whether the member could be read to its end. */
function readMember(c: Cursor, file: File): boolean {
  const start = c.position;
  const number = ++file.members;
  file.output.whole = false;
  c.open(fields.member);
  c.show(() => `${number}: cut off`);
  const { name, bsizeAt } = readHeader(c);
  if (number === 1) file.name = name;
  const walk = walkStream(c, file.output, TRAILER);
  const { outcome, size } = walk;
  const finished = outcome === 'finished' && readTrailer(c, file.output, walk);
  const sized = finished && bsizeAt !== undefined && checkBgzfSize(c, bsizeAt, c.position - start);
  file.bgzf &&= sized;
  file.lastSize = size;
  c.close(number);
  c.show(() => `${number}: ${c.position - start} → ${plural(size, 'byte')}`);
  return outcome === 'finished' ? finished : outcome !== 'broken';
}

/** After a broken member, moves to the next bytes that are surely a header, or ends the layer. */
function seekNextMember(c: Cursor): void {
  for (let at = findByte(c, ID1, c.position); at >= 0; at = findByte(c, ID1, at + 1)) {
    const hasHeader = at + HEADER_BYTES <= c.captured && startsMember(c, at);
    if (hasHeader && [0, 2, 4].includes(c.u8At(at + 8))) return c.seek(at);
  }
  c.giveUp();
}

function readMembers(c: Cursor, file: File): void {
  do {
    if (readMember(c, file)) continue;
    file.output.seal();
    seekNextMember(c);
  } while (memberFollows(c, c.position));
  if (c.available > 0) return readTrailingBytes(c);
  // More members may lie in the bytes that are not here.
  if (c.missing > 0) {
    file.output.whole = false;
    c.needMore();
  }
  if (file.bgzf && file.lastSize > 0 && c.stream === undefined) {
    const message = 'The empty member that ends a BGZF file is missing, so it may be cut short.';
    c.fail(rules.bgzf_eof, { message });
  }
}

function readTrailingBytes(c: Cursor): void {
  const count = plural(c.available, 'byte');
  const zeros =
    c.available <= MOST_PADDING_BYTES &&
    c.slice(c.position, c.available).every((byte) => byte === 0);
  c.trailing(
    zeros
      ? `The last member is followed by ${count} of zero padding, which gzip ignores.`
      : `The last member is followed by ${count}. gzip ignores that with a warning; some libraries fail.`,
  );
}

function reportMagic(c: Cursor): void {
  const actual = new Uint8Array(c.slice(c.start, 2));
  const other = Object.entries(OTHER_FORMATS).find(([start]) => c.hasText(c.start, start));
  const looks = other === undefined ? '' : ` It looks like ${other[1]}.`;
  const message = `The data starts with ${hexBytes(actual, ' ')}, not with gzip's 1f 8b.${looks}`;
  c.stop(rules.magic, { length: 2, actual, expected: Uint8Array.of(ID1, 0x8b), message });
}

function describe(c: Cursor, { output, members, name, bgzf }: File): string {
  const kind = bgzf && output.whole ? 'gzip (BGZF)' : 'gzip';
  const named = name && name.length <= LONGEST_SHOWN_NAME ? ` of "${name}"` : '';
  return `${kind}${named}, ${members > 1 ? `${members} members, ` : ''}${output.describeSizes(c)}`;
}

function score(c: Cursor, place: Place): number {
  if (startsMember(c, c.start)) return place === 'input' ? Confidence.CERTAIN : Confidence.STRONG;
  if (place !== 'input') return Confidence.NONE;
  const marked = hasGzipMagic(c, c.start) || textDamage(c) !== undefined;
  return marked ? Confidence.PLAUSIBLE + 10 : Confidence.NONE;
}

export const gzip = defineDissector<Settings>({
  name: 'gzip',
  title: 'gzip',
  fields: [fields],
  rules: [rules],
  guess: { places: ['input', 'payload'], firstByte: (byte) => byte === ID1, score },
  extensions: ['.gz', '.tgz', '.bgz'],
  options,
  configure,
  dissect(c, settings) {
    c.need(2);
    if (!hasGzipMagic(c, c.start)) return readMixUp(c, 'gzip') ? undefined : reportMagic(c);
    c.littleEndian = true;
    const output = new Output(c, settings, crc32);
    const file: File = { output, members: 0, name: undefined, bgzf: true, lastSize: 0 };
    output.collect(
      c,
      () => describe(c, file),
      () => readMembers(c, file),
    );
  },
});
