/** Small readers that the family shares. */
import { hex, type Cursor, type FieldDef, type FieldSpec } from '../../plugin-api.js';

export function inHex(label: string): FieldSpec {
  return { label, display: (value) => hex(value) };
}

/** A word of flags, shown as the names of those that are set. */
export function flagWord(label: string, names: Readonly<Record<number, string>>): FieldSpec {
  const display = (word: number) => {
    const set = Object.entries(names).filter(([bit]) => word & Number(bit));
    return set.length === 0
      ? hex(word)
      : `${set.map(([, name]) => name).join(', ')} (${hex(word)})`;
  };
  return { label, display };
}

/** The text before the first zero, among `length` bytes. */
export function textAt(c: Cursor, offset: number, length: number): string {
  const bytes = c.slice(offset, length);
  const end = bytes.indexOf(0);
  return Buffer.from(end < 0 ? bytes : bytes.subarray(0, end)).toString('utf8');
}

/** A version of 16-bit parts, or of parts of `size` bytes. Returns the parts. */
export function readVersion(c: Cursor, def: FieldDef, count: number, size = 2): number[] {
  const parts = Array.from({ length: count }, (_, i) => c.uintAt(c.position + i * size, size));
  c.take(def, count * size, parts.join('.'));
  return parts;
}

export function roundUp(value: number, step: number): number {
  return Math.ceil(value / step) * step;
}
