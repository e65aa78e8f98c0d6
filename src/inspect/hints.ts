/** A first answer for bytes that no dissector knows, quick enough to give unasked. */
import { hex } from '../core/spelling.js';
import { adviceOnForeignFile } from '../formats/foreign.js';
import { safeText } from '../output/safe-text.js';
import { orderName } from './clue.js';
import { findClues } from './clues.js';
import { findLengths } from './find-lengths.js';
import { floatOf, isEveryday } from './floats.js';
import { wordAt } from './values.js';
import { lengthType, whatItCounts } from './wording.js';

const MOST_LINES = 4;
const LOOKED_AT = 256;
const MOST_INFLATED = 64 * 1024;
const LAST_LENGTH_OFFSET = 5;
/** Name, size, polynomial, start and final XOR. Loading the catalogue would take too long here. */
const USUAL_CRCS = [
  ['CRC-16/MODBUS', 2, 0xa001, 0xffff, 0, 'reflected'],
  ['CRC-16/IBM-SDLC', 2, 0x8408, 0xffff, 0xffff, 'reflected'],
  ['CRC-16/IBM-3740', 2, 0x1021, 0xffff, 0, 'plain'],
  ['CRC-16/XMODEM', 2, 0x1021, 0, 0, 'plain'],
  ['CRC-32/ISO-HDLC', 4, 0xedb88320, -1, -1, 'reflected'],
] as const;

function crcOf(
  bytes: Uint8Array,
  [, , polynomial, start, last, form]: (typeof USUAL_CRCS)[number],
) {
  let crc: number = start;
  for (let i = 0; i < bytes.length; i++) {
    crc ^= form === 'reflected' ? bytes[i] : bytes[i] << 8;
    for (let bit = 0; bit < 8; bit++) {
      if (form === 'reflected') crc = (crc >>> 1) ^ (crc & 1 ? polynomial : 0);
      else crc = ((crc << 1) & 0xffff) ^ (crc & 0x8000 ? polynomial : 0);
    }
  }
  return BigInt((crc ^ last) >>> 0);
}

/** A usual CRC over all that comes before it, at the end or before a line end. */
function finalCrc(bytes: Uint8Array): string[] {
  if (bytes.length <= 4 || bytes.length > LOOKED_AT) return [];
  const end = bytes.length - (bytes.at(-2) === 0x0d && bytes.at(-1) === 0x0a ? 2 : 0);
  return USUAL_CRCS.flatMap((model) => {
    const [name, size] = model;
    const at = end - size;
    const crc = at < 2 ? 0n : crcOf(bytes.subarray(0, at), model);
    const order = [true, false].find(
      (little) => crc > 0n && wordAt(bytes, at, size, little) === crc,
    );
    return order === undefined
      ? []
      : `${name} at ${at}, ${orderName(order)}, over the bytes before it`;
  });
}

function lengthField(bytes: Uint8Array): string[] {
  const [match] = bytes.length > 4 ? findLengths([{ record: 1, bytes }], LAST_LENGTH_OFFSET) : [];
  if (match === undefined || match.odds > 0.15) return [];
  const counts = whatItCounts(match, { base: 0, length: bytes.length });
  return [`Perhaps a length at ${match.at} (${lengthType(match)}) that counts ${counts}`];
}

/** The bytes as one number if they are as many as a number has, and else their first word. */
function numbers(bytes: Uint8Array): string[] {
  const whole = bytes.length <= 4 || bytes.length === 8;
  const size = whole ? bytes.length : 4;
  const [little, big] = [true, false].map((order) => wordAt(bytes, 0, size, order));
  if (size === 1) return [`As u8: ${little} (${hex(little)})`];
  const floats = [little, big].flatMap((word, i) => {
    const float = whole && (size === 4 || size === 8) ? floatOf(word, size) : undefined;
    const likely = float !== undefined && (isEveryday(float) || Math.abs(float.value) === Infinity);
    return likely ? [`As f${size * 8}, ${orderName(i === 0)}: ${float.text}`] : [];
  });
  const lead = whole ? 'As' : 'The first';
  return [...floats, `${lead} u${size * 8}: ${little} little-endian, ${big} big-endian`];
}

/** At most four lines, the likeliest first, safe to print. */
export function likelyReadings(bytes: Uint8Array): string[] {
  if (bytes.length === 0) return [];
  const advice = adviceOnForeignFile(bytes);
  if (advice !== undefined) return [advice];
  const clues = findClues(bytes.subarray(0, LOOKED_AT), MOST_INFLATED)
    .clues.filter(({ description }) => !description.startsWith('Perhaps'))
    .map(({ offset, description }) =>
      offset === 0 ? description : `At ${offset}: ${description}`,
    );
  const lines = [...finalCrc(bytes), ...clues, ...lengthField(bytes)];
  if (lines.length === 0 || bytes.length <= 8) lines.push(...numbers(bytes));
  return lines.slice(0, MOST_LINES).map(safeText);
}
