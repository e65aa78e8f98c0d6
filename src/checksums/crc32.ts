let native: ((bytes: Uint8Array, crc: number) => number) | undefined;

/** The CRC-32 of gzip and Ethernet. Pass the last result as `crc` to continue over more bytes. */
export function crc32(bytes: Uint8Array, crc = 0): number {
  native ??= process.getBuiltinModule('node:zlib').crc32;
  // zlib takes an empty view of no memory as a request for the initial value.
  return bytes.length === 0 ? crc : native(bytes, crc);
}
