import { isMarked } from '../rows/cells.js';
import { refuse } from '../rows/row.js';
import type { TypedRow } from './typed-row.js';

/**
 * Arduino's `println(byte, HEX)` puts each byte on a line, with no leading zero.
 * A lone digit is such a byte if the column goes on below it, and a cut paste if not.
 */
export class ByteColumn {
  /** Every row so far fits such a column. */
  private possible = true;
  private firstLone: TypedRow | undefined = undefined;
  private goesOn = false;

  /** Takes each row in turn, and says whether it is a lone digit that may be a byte. */
  excuses(row: TypedRow): boolean {
    const { line, cells, tail, fault } = row;
    const { width, start } = cells[0];
    const unpadded = width === 1 || (width === 2 && line.text[start] !== '0');
    this.possible &&= cells.length === 1 && unpadded && tail === 'none' && !isMarked(cells[0]);
    this.goesOn = this.possible && this.firstLone !== undefined;
    if (!this.possible) this.finish();
    if (!this.possible || width !== 1 || fault === undefined) return false;
    this.firstLone ??= row;
    return true;
  }

  finish(): void {
    const { firstLone } = this;
    if (firstLone?.fault !== undefined && !this.goesOn) refuse(firstLone.line, firstLone.fault);
  }
}
