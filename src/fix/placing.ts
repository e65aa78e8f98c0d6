/** Finds where in the input a finding's fix goes, or why it cannot be written. */
import { isMasked } from '../core/masking.js';
import { OWN_BYTES, rawBytes, type Check, type DissectedRecord } from '../core/record.js';
import type { InputFormat } from '../formats/format.js';
import { rawFormat } from '../formats/raw.js';
import { pack, type Repair } from './patch.js';

export interface PlacedRepair extends Repair {
  /** The number of the record whose bytes it changes. */
  readonly record: number;
}

/** Why a fix cannot be written, as the end of a sentence. */
export type Obstacle = string;

function formatObstacle(format: InputFormat, { index, input }: DissectedRecord, resizes: boolean) {
  const inFile = index === 0 || input.offset >= 0;
  if (format.text ? format.rewrite === undefined : !inFile) {
    return `${format.name} input cannot be written back`;
  }
  return resizes && (format.text ? input.framedByCapture : format !== rawFormat)
    ? 'it would change the length of a captured packet'
    : undefined;
}

/** The repairs that make the check's fix; none if it has no fix, or one that changes nothing. */
export function place(
  record: DissectedRecord,
  { rule, buffer, offset, length = 0, fix }: Check,
  format: InputFormat,
): PlacedRepair[] | Obstacle {
  if (fix === undefined || offset === undefined) return [];
  const bytes = pack(fix);
  const present = pack(rawBytes(record, buffer, offset, length));
  if (present === bytes) return [];
  const resizes = bytes.length !== length;
  const obstacle = formatObstacle(format, record, resizes);
  if (obstacle !== undefined) return obstacle;
  const size = buffer === OWN_BYTES ? record.input.length : record.buffers[buffer].bytes.length;
  if (offset < 0 || offset + length > size) return 'its bytes are not all in the input';
  const masked = isMasked(record, buffer, offset, length);
  if (buffer === OWN_BYTES)
    return [{ record: record.index, at: offset, length, bytes, rule, masked }];

  const { kind, pieces } = record.buffers[buffer];
  if (pieces === undefined) return `it lies in ${kind} bytes, which the file does not hold as such`;
  if (resizes) return `it would change the length of ${kind} bytes`;
  const repairs: PlacedRepair[] = [];
  let placed = 0;
  for (const piece of pieces) {
    const from = Math.max(offset, piece.at);
    const to = Math.min(offset + length, piece.at + piece.length);
    if (from >= to || piece.offset < 0) continue;
    const part = bytes.slice(from - offset, to - offset);
    const at = piece.offset + from - piece.at;
    repairs.push({ record: piece.record, at, length: part.length, bytes: part, rule, masked });
    placed += part.length;
  }
  return placed >= length ? repairs : `it lies in bytes that were ${kind} more than once`;
}
