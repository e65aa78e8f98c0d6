/** A first answer for bytes that no dissector knows, quick enough to give unasked. */
import { checksums } from '../checksums/index.js';
import { RunningChecksum } from '../checksums/model.js';
import { hex } from '../core/spelling.js';
import { safeText } from '../output/safe-text.js';
import { orderName } from './clue.js';
import { findClues } from './clues.js';
import { strengthOf } from './evidence.js';
import { findChecksums } from './find-checksums.js';
import { findLengths } from './find-lengths.js';
import { floatOf, isEveryday } from './floats.js';
import { wordAt } from './values.js';
import { checksumPlace, lengthType, whatItCounts, whatItCovers } from './wording.js';

const MOST_LINES = 4;
const LOOKED_AT = 256;
const MOST_INFLATED = 64 * 1024;
const MODELS = ['CRC-16/MODBUS', 'CRC-16/IBM-3740', 'CRC-16/XMODEM', 'CRC-32/ISO-HDLC'];

function structure(bytes: Uint8Array): string[] {
  const messages = [{ record: 1, bytes }];
  const frame = { base: 0, length: bytes.length };
  const short = bytes.length > 4 && bytes.length <= LOOKED_AT;
  const models = (short ? MODELS : [])
    .map((name) => checksums.find(name))
    .filter((m) => m instanceof RunningChecksum);
  return [
    ...findChecksums(messages, models)
      .filter((match) => strengthOf(match) !== 'weak')
      .map(
        (match) =>
          `${match.model.name} at ${checksumPlace(match, frame)}, over ${whatItCovers(match, frame)}`,
      ),
    ...findLengths(messages)
      .filter(({ odds }) => odds < 0.3 && bytes.length > 4)
      .slice(0, 1)
      .map(
        (match) =>
          `Perhaps a length at ${match.at} (${lengthType(match)}): ${whatItCounts(match, frame)}`,
      ),
  ];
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
  const clues = findClues(bytes.subarray(0, LOOKED_AT), MOST_INFLATED)
    .clues.filter(({ description }) => !description.startsWith('Perhaps'))
    .map(({ offset, description }) =>
      offset === 0 ? description : `At ${offset}: ${description}`,
    );
  const lines = [...structure(bytes), ...clues];
  if (lines.length === 0 || bytes.length <= 8) lines.push(...numbers(bytes));
  return lines.slice(0, MOST_LINES).map(safeText);
}
