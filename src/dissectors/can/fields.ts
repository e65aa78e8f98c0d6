import { defineFields, hex } from '../../plugin-api.js';

export const EXTENDED = 0x80000000;
export const REMOTE = 0x40000000;
export const ERROR = 0x20000000;
export const ID_MASK = 0x1fffffff;
export const LARGEST_STANDARD_ID = 0x7ff;
export const BRS = 1;
export const ESI = 2;
export const FDF = 4;

export const fields = defineFields('can', {
  extended: { label: 'Extended', mask: EXTENDED, flag: true },
  rtr: { label: 'Remote', mask: REMOTE, flag: true },
  err: { label: 'Error frame', mask: ERROR, flag: true },
  id: { label: 'Id', mask: ID_MASK, display: 'hex' },
  len: { label: 'Length', unit: 'bytes' },
  fdf: { label: 'FD flag', mask: FDF, flag: true },
  esi: { label: 'Error passive', mask: ESI, flag: true },
  brs: { label: 'Bit rate switch', mask: BRS, flag: true },
  reserved: 'Reserved',
  dlc: 'Raw DLC',
  data: 'Data',
  padding: 'Padding',
});

/** Three digits for a standard id and eight for an extended one, as candump has it. */
export function idText(word: number): string {
  const id = word & ID_MASK;
  return word & EXTENDED ? hex(id, 4) : `0x${id.toString(16).padStart(3, '0')}`;
}

const FD_LENGTHS = [12, 16, 20, 24, 32, 48, 64];

/** The shortest frame that holds this many bytes, if any does. */
export function paddedLength(length: number): number | undefined {
  return length <= 8 ? length : FD_LENGTHS.find((legal) => legal >= length);
}
