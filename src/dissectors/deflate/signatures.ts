/** How the two wrappers start. */
import type { Cursor } from '../../plugin-api.js';

export const DEFLATE_METHOD = 8;
export const GZIP_MAGIC = '\x1f\x8b';

export function hasGzipMagic(c: Cursor, offset: number): boolean {
  return c.hasText(offset, GZIP_MAGIC);
}

/** Whether a zlib stream can start with this byte: deflate, with a window of at most 32 KiB. */
export function isZlibMethod(cmf: number): boolean {
  return (cmf & 0x8f) === DEFLATE_METHOD;
}

export function isZlibHeader(cmf: number, flg: number): boolean {
  return isZlibMethod(cmf) && (cmf * 256 + flg) % 31 === 0;
}
