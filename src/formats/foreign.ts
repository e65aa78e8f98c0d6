/** Files that people bring but that no reader takes, and how to make them readable. */
import { latin1 } from './text/encoding.js';

/** Anything shorter is a pasted magic number, not a file. */
const SHORTEST_FILE = 24;

const packed = (kind: string, command: string) =>
  `Packed with ${kind}. To read it: ${command} FILE | dissect`;
const archive = (kind: string) => `A ${kind} archive. Unpack it first.`;
const capture = (kind: string) =>
  `A ${kind} capture. To read it: editcap -F pcapng FILE - | dissect`;
const audio = (kind: string) =>
  `${kind}, not WAV, whatever the file's name. To convert it: ffmpeg -i FILE out.wav`;

/* eslint-disable no-control-regex -- magic numbers are not text */
const ADVICE: readonly (readonly [start: RegExp, advice: string])[] = [
  [/^\xfd7zXZ\0/, packed('xz', 'xz -dc')],
  [/^BZh[1-9]/, packed('bzip2', 'bzip2 -dc')],
  [/^\x28\xb5\x2f\xfd/, packed('Zstandard', 'zstd -dc')],
  [/^\x04\x22\x4d\x18/, packed('LZ4', 'lz4 -dc')],
  [/^PK\x03\x04/, archive('ZIP')],
  [/^7z\xbc\xaf\x27\x1c/, archive('7-Zip')],
  [/^snoop\0\0\0/, capture('snoop')],
  [/^(GMBU|RTSS)/, capture('Network Monitor')],
  [/^(XCP\0|TRSNIFF data)/, capture('Sniffer')],
  [/^\x1a\x45\xdf\xa3/, audio("WebM or Matroska, as a browser's MediaRecorder writes")],
  [/^OggS\0/, audio('Ogg')],
  [/^fLaC/, audio('FLAC')],
  [/^ID3[\x02-\x04]\0/, audio('An ID3 tag, and so probably MP3')],
  [/^\0\0..ftyp(M4[AB] |mp4|iso|3gp|qt {2})/s, audio('MP4 or M4A')],
  [/^FORM....AIF[FC]/s, audio('AIFF')],
  [/^riff\x2e\x91\xcf\x11/, audio('Wave64')],
  [/^caff\0\x01/, audio('Core Audio')],
  [/^\.snd\0/, audio('Sun audio')],
  [/^#!AMR/, audio('AMR')],
];
/* eslint-enable no-control-regex */

export function adviceOnForeignFile(head: Uint8Array): string | undefined {
  if (head.length < SHORTEST_FILE) return undefined;
  const start = latin1(head.subarray(0, SHORTEST_FILE));
  return ADVICE.find(([magic]) => magic.test(start))?.[1];
}
