/** The bytes of a field as the annotated view shows them. */
import { isMasked, shownHex } from '../../core/masking.js';
import { rawBytes, type BitRange, type DissectedRecord, type Field } from '../../core/record.js';

const MOST_ROWS = 3;
const MOST_BYTES_AS_BITS = 2;

/** "0100...." for the first four bits of 0x45. */
function bitPattern(bytes: Uint8Array, first: number, { count, order }: BitRange): string {
  let text = '';
  for (let i = 0; i < bytes.length; i++) {
    if (i > 0) text += ' ';
    for (let shift = 7; shift >= 0; shift--) {
      const bit = i * 8 + (order === 'msb' ? 7 - shift : shift);
      text += bit < first || bit >= first + count ? '.' : (bytes[i] >> shift) & 1 ? '1' : '0';
    }
  }
  return text;
}

/** Bytes at the start of a bit field's word that hold none of its bits. */
export function untouchedBytes({ bits, length }: Field): number {
  return bits === undefined ? 0 : Math.min(length, bits.first >> 3);
}

/** A row of text for each `perRow` bytes. A long field gives only its start. */
export function byteRows(record: DissectedRecord, field: Field, perRow: number): string[] {
  const { buffer, bits } = field;
  const skipped = untouchedBytes(field);
  const offset = field.offset + skipped;
  let length = field.length - skipped;
  if (bits !== undefined) {
    const first = bits.first - skipped * 8;
    length = Math.min(length, Math.ceil((first + bits.count) / 8));
    if (length <= MOST_BYTES_AS_BITS && !isMasked(record, buffer, offset, length)) {
      return [bitPattern(rawBytes(record, buffer, offset, length), first, bits)];
    }
  }
  if (length > perRow * MOST_ROWS)
    return [`${shownHex(record, buffer, offset, perRow - 1, ' ')} …`];
  const rows: string[] = [];
  for (let at = 0; at < length; at += perRow) {
    rows.push(shownHex(record, buffer, offset + at, Math.min(perRow, length - at), ' '));
  }
  return rows;
}
