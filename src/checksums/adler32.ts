const MODULUS = 65521;
/** The most bytes whose sums stay below 2^31 before they are reduced. */
const RUN_BYTES = 3800;

/** The checksum of RFC 1950, 8.2. Pass the last result as `adler` to continue over more bytes. */
export function adler32(bytes: Uint8Array, adler = 1): number {
  let low = adler & 0xffff;
  let high = adler >>> 16;
  for (let i = 0; i < bytes.length;) {
    for (const stop = Math.min(bytes.length, i + RUN_BYTES); i < stop; i++) {
      low = (low + bytes[i]) | 0;
      high = (high + low) | 0;
    }
    low %= MODULUS;
    high %= MODULUS;
  }
  return ((high << 16) | low) >>> 0;
}
