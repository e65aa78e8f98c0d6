import { defineFields, plural, type Cursor } from '../../plugin-api.js';
import { fields, idText } from './fields.js';
import { rules } from './rules.js';

const LONGEST_DATA = 2048;

export const xlFields = defineFields('can.xl', {
  vcid: { label: 'Virtual network', mask: 0x00ff0000 },
  priority: { label: 'Priority', mask: 0x7ff, display: idText },
  flags: { label: 'Flags', display: 'hex' },
  sdu_type: { label: 'SDU type', display: 'hex' },
  acceptance: { label: 'Acceptance', display: 'hex' },
});

const FIRST_WORD = [xlFields.vcid, xlFields.priority];

function describe(word: number, length: number): string {
  return `CAN XL priority ${idText(word & 0x7ff)}, ${plural(length, 'byte')}`;
}

/** With link type 227, only the first word of a CAN XL header is big-endian. */
export function readXl(c: Cursor, restIsLittleEndian: boolean): void {
  const word = c.bitfields(4, FIRST_WORD);
  c.littleEndian = restIsLittleEndian;
  c.u8(xlFields.flags);
  c.u8(xlFields.sdu_type);
  const offset = c.position;
  const length = c.u16(fields.len);
  c.u32(xlFields.acceptance);
  c.summary(describe, word, length);
  const place = { offset, length: 2, actual: length };
  if (length === 0 || length > LONGEST_DATA) {
    const message = `A CAN XL frame holds 1 to 2048 bytes, not ${length}.`;
    c.fail(rules.len, { ...place, cause: length === 0 ? 'empty' : 'too-long', message });
  } else if (length > c.remaining) {
    const message = `The length says ${length}, but the frame has ${plural(c.remaining, 'data byte')}.`;
    c.fail(rules.len, { ...place, expected: c.remaining, cause: 'mismatch', message });
  } else {
    c.pass(rules.len, offset, 2, length);
  }
  c.bytes(fields.data, Math.min(length, c.remaining));
  c.rest(fields.padding);
}
