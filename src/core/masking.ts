import { rawBytes, walkFields, type DissectedRecord, type Mask } from './record.js';
import { HEX_PAIRS, hexBytes } from './spelling.js';

export const MASKED_PAIR = '**';

function overlapping(masks: readonly Mask[], buffer: number, offset: number, length: number) {
  return masks.filter(
    (mask) =>
      mask.buffer === buffer && mask.offset < offset + length && offset < mask.offset + mask.length,
  );
}

export function isMasked(
  record: DissectedRecord,
  buffer: number,
  offset: number,
  length = 1,
): boolean {
  return record.masks.length > 0 && overlapping(record.masks, buffer, offset, length).length > 0;
}

/** Bytes as hex, with `**` for each masked one. Every view and report shows bytes through this. */
export function shownHex(
  record: DissectedRecord,
  buffer: number,
  offset: number,
  length: number,
  separator = '',
): string {
  const bytes = rawBytes(record, buffer, offset, length);
  if (!isMasked(record, buffer, offset, length)) return hexBytes(bytes, separator);
  const pairs = Array.from(bytes, (byte) => HEX_PAIRS[byte]);
  for (const mask of overlapping(record.masks, buffer, offset, length)) {
    pairs.fill(MASKED_PAIR, Math.max(0, mask.offset - offset), mask.offset + mask.length - offset);
  }
  return pairs.join(separator);
}

/** Replaces each value that holds masked bytes, such as an outer layer's payload, by masked hex. */
export function maskValues(record: DissectedRecord): void {
  walkFields(record.fields, (field) => {
    const { buffer, offset, length } = field;
    if (field.value instanceof Uint8Array && isMasked(record, buffer, offset, length)) {
      field.value = shownHex(record, buffer, offset, length);
    }
  });
}
