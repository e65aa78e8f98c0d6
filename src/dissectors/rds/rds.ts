/** R's serialization: what `serialize`, `saveRDS` and `save` write. */
import { Confidence, defineDissector, type Cursor } from '../../plugin-api.js';
import { fields, rules } from './declarations.js';
import { describe, ObjectReader } from './objects.js';
import { readLength } from './vectors.js';

const FORMATS: Readonly<Record<string, string | undefined>> = {
  X: 'XDR, big-endian',
  B: 'native binary',
  A: 'ASCII',
};
const WORKSPACE_MAGIC_LENGTH = 5;

function isWorkspace(c: Cursor, at: number): boolean {
  return c.hasText(at, 'RD') && c.hasText(at + 4, '\n');
}

function isVersion(word: number): boolean {
  return word === 2 || word === 3;
}

/** Whether a binary stream starts at `at`, with a line end of `lineEnd`. */
function startsAt(c: Cursor, at: number, lineEnd = '\n'): boolean {
  const version = at + 1 + lineEnd.length;
  if (version + 4 > c.captured || !c.hasText(at + 1, lineEnd)) return false;
  const native = c.hasText(at, 'B');
  if (!native && !c.hasText(at, 'X')) return false;
  const word = c.u32At(version);
  return isVersion(word) || (native && isVersion(word / 2 ** 24));
}

function score(c: Cursor): number {
  const at = c.start + (isWorkspace(c, c.start) ? WORKSPACE_MAGIC_LENGTH : 0);
  if (startsAt(c, at) || startsAt(c, at, '\r\n')) return Confidence.CERTAIN;
  const isAscii = c.hasText(at, 'A\n2\n') || c.hasText(at, 'A\n3\n');
  // The writer's version follows, in six digits.
  if (isAscii && c.hasText(at + 10, '\n')) return Confidence.STRONG;
  return c.hasText(at, 'X\n\0\0\0') ? Confidence.PLAUSIBLE : Confidence.NONE;
}

function readFormat(c: Cursor): string {
  const offset = c.position;
  const letter = c.take(fields.format, 2, String.fromCharCode(c.u8At(offset)));
  const name = FORMATS[letter];
  if (name !== undefined && (letter === 'A' || c.hasText(offset + 1, '\n'))) {
    c.show(name);
    return letter;
  }
  const textMode = name !== undefined && c.hasText(offset + 1, '\r\n');
  c.stop(rules.format, {
    offset,
    length: 2,
    cause: textMode ? 'text-mode' : undefined,
    message: textMode
      ? 'The line feed became CR LF: the data was written or copied in text mode. Use binary mode.'
      : 'R data starts with X, B or A and a line feed. Decompress bzip2 and xz files first.',
  });
}

function readHeader(c: Cursor, format: string): { version: number; encoding: string } {
  const offset = c.position;
  c.littleEndian = format === 'B' && c.u8At(offset) !== 0;
  const version = c.u32(fields.version);
  if (!isVersion(version)) {
    const message = `The version is ${version}, but R reads only 2 and 3.`;
    c.stop(rules.version, { offset, length: 4, actual: version, message });
  }
  c.pass(rules.version, offset, 4, version);
  c.u32(fields.writer_version);
  c.u32(fields.reader_version);
  return { version, encoding: version === 3 ? c.text(fields.encoding, readLength(c)) : '' };
}

function skipAscii(c: Cursor): void {
  c.summary('R data as ASCII');
  const message = 'The ASCII form is not decoded. Save with ascii = FALSE to see the objects.';
  c.unverified(rules.format, { cause: 'ascii', message });
  c.rest(fields.ascii);
}

function dissect(c: Cursor): void {
  const workspace = isWorkspace(c, c.start);
  const kind = workspace ? 'R workspace' : 'R data';
  c.summary(kind);
  if (workspace) c.take(fields.workspace, WORKSPACE_MAGIC_LENGTH, magicOf(c));
  // Calls of serialize() on one connection leave their streams end to end.
  let streams = 0;
  do {
    const format = readFormat(c);
    if (format === 'A') return skipAscii(c);
    const { version, encoding } = readHeader(c, format);
    const object = new ObjectReader(c, encoding).object();
    const content = workspace ? object.words.join(', ') || 'empty' : describe(object);
    c.summary(`${kind}, version ${version}, ${++streams > 1 ? `${streams} objects` : content}`);
    c.littleEndian = false;
  } while (startsAt(c, c.position));
  c.trailing();
}

function magicOf(c: Cursor): string {
  return String.fromCharCode(...c.slice(c.start, 4));
}

export const rds = defineDissector({
  name: 'rds',
  title: 'R serialization',
  fields: [fields],
  rules: [rules],
  extensions: ['.rds'],
  guess: {
    places: ['input', 'payload'],
    firstByte: (byte) => 'XBAR'.includes(String.fromCharCode(byte)),
    score,
  },
  dissect,
});
