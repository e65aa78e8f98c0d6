/** Writes repaired packets back into the text that they came from. */
import { HEX_PAIRS } from '../../core/spelling.js';
import type { Edit } from '../format.js';
import { latin1 } from '../text/encoding.js';
import { TextParser, type TextPacket, type Token } from './text-parser.js';

// eslint-disable-next-line no-control-regex -- colour codes start with ESC
const NOT_PLAIN = /\x1b\[[\d;?]*[a-zA-Z]|[^\x20-\x7e]/g;

/** New text for each token that changes. */
type Changes = Map<Token, string>;

/** Spells a byte in the manner of the packet's own. */
function speller(tokens: readonly Token[]): (byte: number) => string {
  const prefix = /^0x/i.exec(tokens[tokens.length - 1].text)?.[0] ?? '';
  const upper = tokens.some(({ text }) => /[A-F]/.test(text));
  return (byte) => prefix + (upper ? HEX_PAIRS[byte].toUpperCase() : HEX_PAIRS[byte]);
}

function respell(packet: TextPacket, edits: readonly Edit[], changes: Changes): void {
  const written = packet.tokens.filter((token) => token !== undefined);
  const last = written.at(-1);
  if (last === undefined) return;
  const bytes = [...packet.bytes];
  for (const edit of [...edits].sort((a, b) => b.offset - a.offset)) {
    bytes.splice(edit.offset, edit.length, ...edit.bytes);
  }
  const spell = speller(written);
  packet.tokens.forEach((token, i) => {
    if (token === undefined || bytes[i] === packet.bytes[i]) return;
    changes.set(token, i < bytes.length ? spell(bytes[i]) : '');
  });
  const added = bytes.slice(packet.bytes.length).map(spell);
  if (added.length > 0) changes.set(last, [changes.get(last) ?? last.text, ...added].join(' '));
}

function replace(line: string, { column, text }: Token, replacement: string): string {
  const before = line.slice(0, column - 1);
  const after = line.slice(column - 1 + text.length);
  return (replacement === '' ? before.replace(/ $/, '') : before + replacement) + after;
}

export function rewrite(text: Uint8Array, edits: readonly Edit[]): Uint8Array {
  const byRecord = new Map<number, Edit[]>();
  for (const edit of edits) byRecord.set(edit.record, [...(byRecord.get(edit.record) ?? []), edit]);
  const lines = latin1(text).split(/(?<=\n|\r(?!\n))/);
  const changes: Changes = new Map();
  let record = 0;
  const parser = new TextParser({
    packet(packet) {
      const own = byRecord.get(++record);
      if (own === undefined) return;
      respell(packet, own, changes);
      restateLength(packet, own, lines);
    },
    fault: () => undefined,
  });
  // Blanks of the same width keep each column true to the bytes of the file.
  const blank = (line: string) => line.replace(NOT_PLAIN, (match) => ' '.repeat(match.length));
  lines.forEach((line, i) => parser.line(blank(line), i + 1));
  parser.end();
  const fromTheRight = [...changes].sort(([a], [b]) => b.column - a.column);
  for (const [token, replacement] of fromTheRight) {
    lines[token.line - 1] = replace(lines[token.line - 1], token, replacement);
  }
  return Buffer.from(lines.join(''), 'latin1');
}

/** hcitool prints a packet's length in words, on a line above its bytes. */
function restateLength(packet: TextPacket, edits: readonly Edit[], lines: string[]): void {
  const growth = edits.reduce((sum, edit) => sum + edit.bytes.length - edit.length, 0);
  const restate = (length: string) => String(Number(length) + growth);
  lines[packet.line - 1] = lines[packet.line - 1].replace(/(?<=plen )\d+/, restate);
}
