import { directionOf } from '../records/heading.js';
import { isShortWord } from '../rows/cells.js';
import { isOmission, LEFT_OUT, startsWithPlaceholder } from '../rows/omission.js';
import { quoted, refusal, skipSpace, type Line } from '../rows/row.js';

/** Nothing but words of a byte's size. */
const BYTE_SIZED = /^(?:[\w?.\ufffd]{1,2}(?:[\s,]+|$))+$/;
const SHORT_WORD = /^(ok|hi|no|or|vs|ps|eg|ie|up|on|I)\.?$/i;
/** No word is one letter over and over. `x03` is a byte that lost its neighbours. */
const NO_WORD = /^(?:([g-z])\1+(?:[\s,]+|$))+$|^x[\da-f]{2}$/i;

/** A line that is neither bytes nor prose. Above the bytes or below them it may be a remark. */
export class StrayLines {
  /** What to throw if the next row goes on with the record. */
  private pending: Error | undefined = undefined;

  /** Takes a line with no bytes, whose text starts at `from`. */
  note(line: Line, from: number, belowBytes: boolean): void {
    const at = skipSpace(line.text, from);
    const words = line.text.slice(at, at + 400).replace(/\s+(#|\/\/|;).*|\s+$/, '');
    const placeholder = startsWithPlaceholder(words);
    if (placeholder || (belowBytes && isOmission(words))) {
      this.pending = refusal(line, at, LEFT_OUT);
      if (belowBytes) throw this.pending;
    } else if (!belowBytes) {
      this.pending = undefined;
    } else if (NO_WORD.test(words) || (BYTE_SIZED.test(words) && !words.split(' ').some(isWord))) {
      const why = `${quoted(words)} is not hex. Correct it, or put # before a note.`;
      this.pending ??= refusal(line, at, why);
      if (NO_WORD.test(words)) throw this.pending;
    }
  }

  /** Told of each row of bytes, and whether something marked it as the start of a record. */
  beforeRow(announced: boolean): void {
    const { pending } = this;
    this.pending = undefined;
    if (pending !== undefined && !announced) throw pending;
  }
}

function isWord(word: string): boolean {
  return isShortWord(word) || SHORT_WORD.test(word) || directionOf(word) !== undefined;
}
