import { isAscii } from 'node:buffer';
import { DissectError } from '../../core/errors.js';
import type { Reader } from '../format.js';
import { decode8Bit, latin1 } from './encoding.js';

/** A longer string would go to the part of the heap that is seldom collected. */
const PIECE_BYTES = 32 * 1024;
const LONGEST_LINE = 1024 * 1024;
// eslint-disable-next-line no-control-regex -- colour codes start with ESC
const COLOUR_OR_MARK = /\x1b\[[\d;?]*[a-zA-Z]|[\x1a\0\ufeff]/g;
const STRAY_CONTROLS = ['\x1b', '\x1a', '\0'];
const WIDE_SPACE = /[\u00a0\u2000-\u200a\u202f\u3000]/g;

function tidy(line: string): string {
  const text = decode8Bit(Buffer.from(line, 'latin1'));
  return text.replace(COLOUR_OR_MARK, '').replace(WIDE_SPACE, ' ');
}

/**
 * The base of logs that are read a line at a time. It takes any line end, removes colour codes,
 * and turns no-break spaces into plain ones.
 */
export abstract class LineReader implements Reader {
  /** The number of the line being read, from 1. */
  protected lineNumber = 0;
  private partial = '';
  private partialIsPlain = true;
  private afterReturn = false;

  protected abstract line(text: string): void;

  /** Called after the last line. */
  protected abstract finish(): void;

  push(chunk: Uint8Array): void {
    for (let at = 0; at < chunk.length; at += PIECE_BYTES)
      this.pushPiece(chunk.subarray(at, at + PIECE_BYTES));
  }

  private pushPiece(chunk: Uint8Array): void {
    let text = latin1(chunk);
    if (this.afterReturn && text.startsWith('\n')) text = text.slice(1);
    this.afterReturn = text.endsWith('\r');
    if (text.includes('\r')) text = text.replace(/\r\n?/g, '\n');
    const chunkIsPlain = isAscii(chunk) && !STRAY_CONTROLS.some((char) => text.includes(char));
    const plain = chunkIsPlain && this.partialIsPlain;

    let at = 0;
    for (let end = text.indexOf('\n'); end >= 0; end = text.indexOf('\n', at)) {
      const line = at === 0 ? this.partial + text.slice(0, end) : text.slice(at, end);
      at = end + 1;
      this.lineNumber++;
      this.line(plain ? line : tidy(line));
    }
    this.partial = at === 0 ? this.partial + text : text.slice(at);
    this.partialIsPlain = at === 0 ? plain : chunkIsPlain;
    if (this.partial.length > LONGEST_LINE) {
      throw new DissectError(`line ${this.lineNumber + 1}: longer than the limit of 1 MiB.`);
    }
  }

  end(): void {
    if (this.partial !== '') {
      this.lineNumber++;
      this.line(tidy(this.partial));
    }
    this.finish();
  }
}

/** The first lines of an input, for detection, tidied as `LineReader` gives them. */
export function headLines(head: Uint8Array, most = 100): string[] {
  return latin1(head.subarray(0, 16384))
    .split(/\r\n?|\n/, most)
    .map(tidy);
}
