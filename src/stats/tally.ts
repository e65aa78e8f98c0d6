import type { InputRecord } from '../core/input.js';

/** The most rows that one table keeps, so that memory stays bounded on any input. */
export const MOST_ROWS = 50_000;

/** Rows by key. Once it is full, what would start a new row is only counted. */
export class Tally<Row> {
  /** How often that happened. */
  unlisted = 0;
  private readonly rows = new Map<string, Row>();

  get(key: string): Row | undefined {
    return this.rows.get(key);
  }

  /** Gives the row back, if there was room for it. */
  add(key: string, row: Row): Row | undefined {
    if (this.rows.size >= MOST_ROWS) return void this.unlisted++;
    this.rows.set(key, row);
    return row;
  }

  sorted(compare: (a: Row, b: Row) => number): Row[] {
    return [...this.rows.values()].sort(compare);
  }
}

/** Mean and spread of a series, without keeping it (Welford's method). */
export class Series {
  count = 0;
  mean = 0;
  min = Infinity;
  max = -Infinity;
  private squares = 0;

  add(value: number): void {
    const step = value - this.mean;
    this.mean += step / ++this.count;
    this.squares += step * (value - this.mean);
    this.min = Math.min(this.min, value);
    this.max = Math.max(this.max, value);
  }

  get deviation(): number {
    return Math.sqrt(this.squares / this.count);
  }
}

/** Seconds since the first record with a time. Seconds since 1970 would lose the nanoseconds. */
export class Clock {
  private origin: number | undefined = undefined;

  timeOf({ hasTime, seconds, nanoseconds }: InputRecord): number | undefined {
    if (!hasTime) return undefined;
    return seconds - (this.origin ??= seconds) + nanoseconds / 1e9;
  }
}

export function rounded(value: number, decimals: number): number {
  return Number(value.toFixed(decimals));
}
