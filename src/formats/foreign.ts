/** Files that people bring but that no reader takes, and how to make them readable. */
import { latin1 } from './text/encoding.js';

/** Anything shorter is a pasted magic number, not a file. */
const SHORTEST_FILE = 24;

const packed = (kind: string, command: string) =>
  `Packed with ${kind}. To read it: ${command} FILE | dissect`;
const archive = (kind: string) => `A ${kind} archive. Unpack it first.`;
const capture = (kind: string) =>
  `A ${kind} capture. To read it: editcap -F pcapng FILE - | dissect`;

const ADVICE: readonly (readonly [magic: string, advice: string])[] = [
  ['\xfd7zXZ\0', packed('xz', 'xz -dc')],
  ['BZh', packed('bzip2', 'bzip2 -dc')],
  ['\x28\xb5\x2f\xfd', packed('Zstandard', 'zstd -dc')],
  ['\x04\x22\x4d\x18', packed('LZ4', 'lz4 -dc')],
  ['PK\x03\x04', archive('ZIP')],
  ['7z\xbc\xaf\x27\x1c', archive('7-Zip')],
  ['snoop\0\0\0', capture('snoop')],
  ['GMBU', capture('Network Monitor')],
  ['RTSS', capture('Network Monitor')],
  ['XCP\0', capture('Sniffer')],
  ['TRSNIFF data', capture('Sniffer')],
];

export function adviceOnForeignFile(head: Uint8Array): string | undefined {
  if (head.length < SHORTEST_FILE) return undefined;
  const start = latin1(head.subarray(0, SHORTEST_FILE));
  return ADVICE.find(([magic]) => start.startsWith(magic))?.[1];
}
