/** The alphabets and data coding schemes of 3GPP TS 23.038. */

const ESCAPE = 0x1b;
const DEFAULT_ALPHABET =
  '@£$¥èéùìòÇ\nØø\rÅåΔ_ΦΓΛΩΠΨΣΘΞ ÆæßÉ !"#¤%&\'()*+,-./0123456789:;<=>?' +
  '¡ABCDEFGHIJKLMNOPQRSTUVWXYZÄÖÑÜ§¿abcdefghijklmnopqrstuvwxyzäöñüà';
const EXTENSION: Readonly<Record<number, string | undefined>> = {
  0x0a: '\f',
  0x14: '^',
  0x28: '{',
  0x29: '}',
  0x2f: '\\',
  0x3c: '[',
  0x3d: '~',
  0x3e: ']',
  0x40: '|',
  0x65: '€',
};

export type Alphabet = '7-bit' | '8-bit' | 'UCS-2' | 'compressed';

/** Reserved codings count as 7-bit, as the specification asks of a receiver. */
export function alphabetOf(coding: number): Alphabet {
  if (coding >= 0xf0) return coding & 0x04 ? '8-bit' : '7-bit';
  if (coding >= 0x80) return coding >= 0xe0 ? 'UCS-2' : '7-bit';
  if (coding & 0x20) return 'compressed';
  return (['7-bit', '8-bit', 'UCS-2', '7-bit'] as const)[(coding >> 2) & 3];
}

export function describeCoding(coding: number): string {
  const hasClass = coding >= 0xf0 || (coding < 0x80 && (coding & 0x10) !== 0);
  const messageClass = coding & 3 ? `class ${coding & 3}` : 'flash';
  return alphabetOf(coding) + (hasClass ? `, ${messageClass}` : '');
}

/** The text in the septets from `first` up to `end`, which are packed from the lowest bit. */
export function unpackText(bytes: Uint8Array, first: number, end: number): string {
  let text = '';
  let escaped = false;
  for (let bit = first * 7; bit < end * 7; bit += 7) {
    const pair = bytes[bit >> 3] | ((bytes.at((bit >> 3) + 1) ?? 0) << 8);
    const septet = (pair >> (bit & 7)) & 0x7f;
    if (escaped) text += EXTENSION[septet] ?? DEFAULT_ALPHABET[septet];
    else if (septet !== ESCAPE) text += DEFAULT_ALPHABET[septet];
    escaped = !escaped && septet === ESCAPE;
  }
  return text;
}

/** Phones send UTF-16 under the name UCS-2, so surrogate pairs are joined. */
export function decodeUcs2(bytes: Uint8Array): string {
  return Buffer.from(bytes.subarray(0, bytes.length & ~1))
    .swap16()
    .toString('utf16le');
}
