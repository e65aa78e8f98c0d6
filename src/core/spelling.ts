/** How numbers, bytes and addresses are written, the same in every message and output. */

/** The two hex digits of each byte value. */
export const HEX_PAIRS: readonly string[] = Array.from({ length: 256 }, (_, byte) =>
  byte.toString(16).padStart(2, '0'),
);

/** `0x00ff` for 255 in two bytes. */
export function hex(value: number | bigint, bytes = 1): string {
  if (value < 0) return `-${hex(-value, bytes)}`;
  return `0x${value.toString(16).padStart(bytes * 2, '0')}`;
}

/** @internal The published types must not need those of Node.js. */
export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** Lower-case hex digits, with `separator` between the bytes. */
export function hexBytes(bytes: Uint8Array, separator = ''): string {
  if (separator === '' && bytes.length > 8) return asBuffer(bytes).toString('hex');
  let text = '';
  for (let i = 0; i < bytes.length; i++) text += (i > 0 ? separator : '') + HEX_PAIRS[bytes[i]];
  return text;
}

/** `1 byte`, `2 bytes`. */
export function plural(count: number, noun: string, nouns = `${noun}s`): string {
  return `${count} ${count === 1 ? noun : nouns}`;
}

/** An unsigned integer as `size` bytes, as the `fix` of a finding needs it. */
export function uintBytes(value: number | bigint, size: number, littleEndian = false): Uint8Array {
  const bytes = new Uint8Array(size);
  let rest = BigInt(value);
  for (let i = 0; i < size; i++, rest >>= 8n) {
    bytes[littleEndian ? i : size - 1 - i] = Number(rest & 0xffn);
  }
  return bytes;
}

export function formatMac(view: DataView, index: number, length = 6): string {
  let text = '';
  for (let i = 0; i < length; i++) text += (i > 0 ? ':' : '') + HEX_PAIRS[view.getUint8(index + i)];
  return text;
}

/** Turning numbers into text is much of the time that a summary takes. */
const decimals = new Array<string | undefined>(256).fill(undefined);
const dottedDecimals = new Array<string | undefined>(256).fill(undefined);

const dotted = (byte: number) => (dottedDecimals[byte] ??= `${byte}.`);
const decimal = (byte: number) => (decimals[byte] ??= String(byte));

export function formatIpv4(view: DataView, index: number): string {
  const word = view.getInt32(index);
  return (
    dotted(word >>> 24) +
    dotted((word >> 16) & 255) +
    dotted((word >> 8) & 255) +
    decimal(word & 255)
  );
}

/** The canonical form of RFC 5952: the first longest run of zero groups becomes `::`. */
export function formatIpv6(view: DataView, index: number): string {
  let zerosAt = -1;
  let zeros = 1;
  for (let group = 0, run = 0; group < 8; group++) {
    run = view.getUint16(index + group * 2) === 0 ? run + 1 : 0;
    if (run > zeros) {
      zeros = run;
      zerosAt = group - run + 1;
    }
  }
  if (zerosAt === 0 && zeros === 5 && view.getUint16(index + 10) === 0xffff) {
    return `::ffff:${formatIpv4(view, index + 12)}`;
  }
  let text = '';
  for (let group = 0; group < 8; group++) {
    if (group === zerosAt) {
      text += '::';
      group += zeros - 1;
    } else {
      if (group > 0 && (zerosAt < 0 || group !== zerosAt + zeros)) text += ':';
      text += view.getUint16(index + group * 2).toString(16);
    }
  }
  return text;
}
