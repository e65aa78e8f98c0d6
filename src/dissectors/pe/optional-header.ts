/** The optional header, which every image has. */
import { hex, plural, type Cursor, type FieldDef } from '../../plugin-api.js';
import { directories, fields, PE32, PE32_PLUS, rules } from './pe-declarations.js';
import { readVersion } from './pieces.js';

export const IMAGE_SIZE_OFFSET = 56;
export const CHECKSUM_OFFSET = 64;
const DIRECTORY_SIZE = 8;

type Directory = { readonly address: number; readonly size: number };

export interface OptionalHeader {
  readonly offset: number;
  readonly wide: boolean;
  /** 0 if the stated one is invalid. */
  readonly alignment: number;
  readonly subsystem: number;
  readonly directories: ReadonlyMap<FieldDef, Directory>;
}

function readMagic(c: Cursor): boolean {
  const offset = c.position;
  const actual = c.u16(fields.magic);
  if (actual === PE32 || actual === PE32_PLUS) return actual === PE32_PLUS;
  const message = `The magic is ${hex(actual, 2)}, neither 0x010b (PE32) nor 0x020b (PE32+).`;
  c.stop(rules.optional_header, { offset, length: 2, actual, message });
}

function readAlignments(c: Cursor): number {
  const offset = c.position;
  const memory = c.u32(fields.section_alignment);
  const file = c.u32(fields.file_alignment);
  const isPowerOfTwo = (value: number) => value > 0 && (value & (value - 1)) === 0;
  if (isPowerOfTwo(memory) && isPowerOfTwo(file) && memory >= file) return memory;
  const message = `Sections align to ${hex(memory)} in memory and ${hex(file)} in the file. Both must be powers of two, and the first no smaller.`;
  c.fail(rules.alignment, { offset, length: 8, message });
  return 0;
}

function readDirectories(c: Cursor, end: number): Map<FieldDef, Directory> {
  const defs = Object.values(directories).slice(0, c.u32(fields.directory_count));
  const needed = c.position + defs.length * DIRECTORY_SIZE;
  if (needed > end) {
    const message = `The optional header's stated size is ${plural(needed - end, 'byte')} too small for its fields and directories.`;
    c.stop(rules.optional_header, { offset: c.position - 4, length: 4, message });
  }
  const found = new Map<FieldDef, Directory>();
  for (const def of defs) {
    const [address, size] = [c.u32At(c.position), c.u32At(c.position + 4)];
    found.set(def, c.take(def, DIRECTORY_SIZE, { address, size }));
    c.show(() => (address + size === 0 ? 'none' : `${plural(size, 'byte')} at ${hex(address)}`));
  }
  return found;
}

export function readOptionalHeader(c: Cursor, size: number): OptionalHeader {
  const offset = c.position;
  c.open(fields.optional_header);
  const wide = readMagic(c);
  const readPointer = (def: FieldDef) => (wide ? c.u64(def) : c.u32(def));
  const readWords = (...defs: FieldDef[]) => defs.forEach((def) => c.u32(def));
  readVersion(c, fields.linker_version, 2, 1);
  readWords(fields.code_size, fields.data_size, fields.bss_size);
  readWords(fields.entry_point, fields.code_base);
  if (!wide) c.u32(fields.data_base);
  readPointer(fields.image_base);
  const alignment = readAlignments(c);
  for (const def of [fields.os_version, fields.image_version, fields.subsystem_version]) {
    readVersion(c, def, 2);
  }
  readWords(fields.reserved, fields.image_size, fields.headers_size, fields.checksum);
  const subsystem = c.u16(fields.subsystem);
  c.u16(fields.dll_characteristics);
  [fields.stack_reserve, fields.stack_commit, fields.heap_reserve, fields.heap_commit].forEach(
    readPointer,
  );
  c.u32(fields.loader_flags);
  const found = readDirectories(c, offset + size);
  c.seek(offset + size);
  c.close();
  return { offset, wide, alignment, subsystem, directories: found };
}
