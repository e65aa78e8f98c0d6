import { readFileSync } from 'node:fs';

/** The bytes of a file in samples/, as a copy to change at will. */
export function sample(path) {
  return readFileSync(new URL(`../../samples/${path}`, import.meta.url));
}

/** A copy with some hex digits written at `offset`. */
export function patched(original, offset, digits) {
  const copy = Buffer.from(original);
  copy.write(digits, offset, 'hex');
  return copy;
}
