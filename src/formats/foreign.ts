/** Files that people bring but that no reader takes, and how to make them readable. */
import { plural } from '../core/spelling.js';
import { latin1 } from './text/encoding.js';

/** Anything shorter is a pasted magic number, not a file. */
const SHORTEST_FILE = 24;
const SEARCHED_BYTES = 1024;

const packed = (kind: string, command: string) =>
  `Packed with ${kind}. To read it: ${command} FILE | dissect`;
const archive = (kind: string) => `A ${kind} archive. Unpack it first.`;
const capture = (kind: string) =>
  `A ${kind} capture. To read it: editcap -F pcapng FILE - | dissect`;
const audio = (kind: string) =>
  `${kind}, not WAV, whatever the file's name. To convert it: ffmpeg -i FILE out.wav`;

const SAVED_AS_UTF16 =
  'A binary file that was saved as UTF-16 text, as ">" does in Windows PowerShell. Write it again without that.';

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
  // The starts of RIFF, gzip and pcap, with each byte widened to a character.
  [/^\xff\xfe(R\0I\0F\0F\0|\x1f\0..\x08\0|.{8}\x02\0\0\0\x04\0\0\0)/s, SAVED_AS_UTF16],
];

/** A byte-order mark or some text, then the start of a file that could be read without them. */
const PRECEDED =
  /^((?:\xef\xbb\xbf)?[\t\n\r -~]*?)(?:(RIFF....WAVE)|(\x1f\x8b\x08)|\xd4\xc3\xb2\xa1\x02\0|\n\r\r\n...\0\x4d\x3c\x2b\x1a)/s;
/* eslint-enable no-control-regex */

function adviceOnPrefix(start: string): string | undefined {
  const [, prefix, wav, gzip] = PRECEDED.exec(start) ?? [];
  if (!prefix) return undefined;
  const kind = wav ? 'a WAV file' : gzip ? 'a gzip' : 'a capture';
  return `Text stands before ${kind}: ${plural(prefix.length, 'byte')}. To leave it out: tail -c +${prefix.length + 1} FILE | dissect`;
}

export function adviceOnForeignFile(head: Uint8Array): string | undefined {
  if (head.length < SHORTEST_FILE) return undefined;
  const start = latin1(head.subarray(0, SEARCHED_BYTES));
  return ADVICE.find(([magic]) => magic.test(start))?.[1] ?? adviceOnPrefix(start);
}
