import { crc32 as zlibCrc32 } from 'node:zlib';

/** The CRC-32 of gzip and Ethernet. Pass the last result as `crc` to continue over more bytes. */
export function crc32(bytes: Uint8Array, crc = 0): number {
  // zlib takes an empty view of no memory as a request for the initial value.
  return bytes.length === 0 ? crc : zlibCrc32(bytes, crc);
}
