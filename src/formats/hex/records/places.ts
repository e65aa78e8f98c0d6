import type { TextPlace } from '../../../core/input.js';
import type { Row } from '../rows/row.js';

/** Rows of one shape, one after the other: down the lines, or along one very long line. */
interface Run {
  readonly first: number;
  readonly line: number;
  readonly indent: number;
  readonly starts: readonly number[];
  readonly rowLength: number;
  /** How far each row is right of the one before, or 0 if it is on the next line. */
  readonly stride: number;
}

/** Past this many, a row of a new shape remembers only where its first byte stands. */
const MOST_COLUMNS = 4_000_000;

function sameNumbers(one: readonly number[], other: readonly number[]): boolean {
  return one.length === other.length && one.every((value, i) => value === other[i]);
}

/** The last of the runs, which are in order, that starts at or before `index`. */
export function runAt<T extends { readonly first: number }>(runs: readonly T[], index: number): T {
  let low = 0;
  for (let high = runs.length - 1; low < high;) {
    const middle = (low + high + 1) >> 1;
    if (runs[middle].first <= index) low = middle;
    else high = middle - 1;
  }
  return runs[low];
}

/** Remembers where the bytes of a record stand in the text, in little memory if it is regular. */
export class Places {
  private readonly runs: Run[] = [];
  private columns = 0;

  /** Rows that repeat the last one's shape need not be added. */
  add(first: number, { line, starts }: Row): void {
    const last = this.runs.at(-1);
    const stride = line.unfinished ? line.text.length : 0;
    const alike = last !== undefined && sameNumbers(last.starts, starts);
    const level = alike && last.stride + stride + last.indent + line.indent === 0;
    if (level && line.number === last.line + (first - last.first) / last.rowLength) return;
    if (!alike) this.columns += starts.length;
    const kept = alike ? last.starts : this.columns > MOST_COLUMNS ? [starts[0]] : starts;
    const { number, indent } = line;
    this.runs.push({ first, line: number, indent, starts: kept, rowLength: starts.length, stride });
  }

  find(index: number): TextPlace {
    const { first, line, indent, starts, rowLength, stride } = runAt(this.runs, index);
    const rows = Math.floor((index - first) / rowLength);
    const start = starts[(index - first) % rowLength] ?? starts[0];
    return { line: stride > 0 ? line : line + rows, column: indent + rows * stride + start + 1 };
  }
}
