/** Matches in words. `base` is where the part that was looked at starts in its record. */
import { plural } from '../core/spelling.js';
import { strengthOf, type Evidence } from './evidence.js';
import type { ChecksumMatch } from './find-checksums.js';
import type { LengthMatch } from './find-lengths.js';
import { END, offsetOf, type Position } from './placements.js';

/** What offsets are counted within. `length` is absent when the messages differ in it. */
export interface Frame {
  readonly base: number;
  readonly length: number | undefined;
}

export function lengthType({ size, encoding }: LengthMatch): string {
  if (encoding === 'bcd') return `BCD, ${size * 2} digits`;
  return size === 1 ? 'u8' : `u${size * 8}, ${encoding}-endian`;
}

export function whatItCounts({ at, size, unit, extra }: LengthMatch, { base }: Frame): string {
  const units = unit === 1 ? 'bytes' : `${unit}-byte words`;
  const uncounted = extra - at - size;
  if (extra === 0) return `${units} of the whole message`;
  if (uncounted === 0) return `${units} after it`;
  if (uncounted > 0) return `${units} after it, less ${plural(uncounted, 'byte')}`;
  return extra === at ? `${units} from itself on` : `${units} from offset ${base + extra} on`;
}

/** An offset in the record; where lengths differ, a negative one counts back from the end. */
export function placeOf(position: Position, { base, length }: Frame): number {
  if (length !== undefined) return base + offsetOf(position, length);
  return position === END ? 0 : position < 0 ? position : base + position;
}

function placeText(place: number): string {
  return place < 0 ? `end${place}` : String(place);
}

export function checksumPlace({ at, size, spelling }: ChecksumMatch, frame: Frame): string {
  const order = spelling === 'hex' ? ', hex digits' : size > 1 ? `, ${spelling}-endian` : '';
  return placeText(placeOf(at, frame)) + order;
}

export function whatItCovers({ at, from, to }: ChecksumMatch, frame: Frame): string {
  const itself = to === END && from <= at ? ', itself as zeros' : '';
  const last =
    to === END && frame.length === undefined ? 'the end' : placeText(placeOf(to, frame) - 1);
  return `bytes ${placeOf(from, frame)} to ${last}${itself}`;
}

export function chanceOf({ odds }: Evidence): number {
  return -Math.expm1(-odds);
}

export function evidenceText(evidence: Evidence): string {
  const once = 1 / chanceOf(evidence);
  const rounded = Number(once.toPrecision(1));
  const chance =
    once < 2 ? 'may well be chance' : once >= 1e6 ? 'chance under 1e-6' : `chance 1 in ${rounded}`;
  return `${strengthOf(evidence)}: ${chance}`;
}
