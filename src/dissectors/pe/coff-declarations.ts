import { defineFields } from '../../plugin-api.js';
import { flagWord, inHex } from './pieces.js';

export const MACHINES: Readonly<Record<number, string>> = {
  0x014c: 'x86',
  0x0166: 'MIPS',
  0x01c0: 'ARM',
  0x01c2: 'Thumb',
  0x01c4: 'ARM Thumb-2',
  0x01f0: 'PowerPC',
  0x0200: 'Itanium',
  0x0ebc: 'EFI byte code',
  0x5032: 'RISC-V 32',
  0x5064: 'RISC-V 64',
  0x6264: 'LoongArch 64',
  0x8664: 'x64',
  0xa641: 'ARM64EC',
  0xa64e: 'ARM64X',
  0xaa64: 'ARM64',
};

export const DLL = 0x2000;

function showTime(seconds: number): string {
  return seconds === 0 ? 'not set' : new Date(seconds * 1000).toISOString().replace('.000', '');
}

export const coffFields = defineFields('coff', {
  header: 'COFF header',
  machine: { label: 'Machine', display: 'hex', names: MACHINES },
  section_count: 'Sections',
  timestamp: { label: 'Timestamp', display: showTime },
  symbols_offset: inHex('Symbols at'),
  symbol_count: 'Symbols',
  optional_size: { label: 'Optional header', unit: 'bytes' },
  characteristics: flagWord('Flags', {
    0x0001: 'no relocations',
    0x0002: 'executable',
    0x0020: 'large addresses',
    0x0100: '32-bit',
    0x0200: 'no debug data',
    0x1000: 'system',
    [DLL]: 'DLL',
  }),
  section: 'Section',
  section_name: 'Name',
  virtual_size: { label: 'Size in memory', unit: 'bytes' },
  virtual_address: inHex('Address'),
  raw_size: { label: 'Size in file', unit: 'bytes' },
  raw_offset: inHex('Data at'),
  relocations_offset: inHex('Relocations at'),
  lines_offset: inHex('Line numbers at'),
  relocation_count: 'Relocations',
  line_count: 'Line numbers',
  section_flags: flagWord('Flags', {
    0x20: 'code',
    0x40: 'data',
    0x80: 'zeroed',
    0x200: 'linker info',
    0x1000: 'COMDAT',
    0x02000000: 'discardable',
    0x10000000: 'shared',
    0x20000000: 'execute',
    0x40000000: 'read',
    0x80000000: 'write',
  }),
  section_data: 'Section data',
  relocations: 'Relocations',
  lines: 'Line numbers',
  symbols: 'Symbol table',
  strings: 'String table',
  padding: 'Padding',
});
