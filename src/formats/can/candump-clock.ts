import type { Frame } from './frame.js';
import { notA } from './log-reader.js';

const SECONDS = /^(\d{1,12})(?:[.,](\d{1,9})\d*)?$/;
const DATE = /^(\d{4})-(\d\d)-(\d\d)[ T](\d\d):(\d\d):(\d\d)(?:[.,](\d{1,9}))?$/;
const PADDED_STAMP = /^[ \t]*\((0\d\d\.\d+)\)/gm;
/** Gaps rise and fall, whereas a clock goes back only where two logs were joined. */
const SHARE_OF_FALLS = 0.2;

function nanosecondsOf(fraction = ''): number {
  return Number(fraction) * 10 ** (9 - fraction.length);
}

/** Tells a series of gaps from a series of times. */
class Trend {
  private steps = -1;
  private falls = 0;
  private last = 0;

  add(value: number): void {
    this.steps++;
    if (value < this.last) this.falls++;
    this.last = value;
  }

  get isGaps(): boolean {
    return this.falls > 0 && this.falls >= this.steps * SHARE_OF_FALLS;
  }
}

/**
 * Reads candump's timestamps. `-td` (since the last frame) and `-tz` (since the first) are
 * spelt alike, as `(000.000123)`, so only their trend tells them apart.
 */
export class CandumpClock {
  private readonly trend = new Trend();
  private gaps = false;
  private sum = 0;

  /** Looks ahead, so that a file's first frames are already read the right way. */
  preview(text: string): void {
    const trend = new Trend();
    for (const [, stamp] of text.matchAll(PADDED_STAMP)) trend.add(Number(stamp));
    this.gaps = trend.isGaps;
  }

  set(frame: Frame, stamp: string | undefined): void {
    if (stamp === undefined) return frame.clearTime();
    const match = SECONDS.exec(stamp);
    if (match === null) return setDate(frame, stamp);
    const seconds = Number(match[1]);
    const nanoseconds = nanosecondsOf(match[2]);
    // The log form pads the time since boot to ten digits, and never holds gaps.
    if (stamp[0] === '0' ? match[1].length === 3 : this.gaps && match[1].length >= 3) {
      this.sum += seconds * 1e9 + nanoseconds;
      this.trend.add(seconds * 1e9 + nanoseconds);
      this.gaps ||= this.trend.isGaps;
      if (this.gaps && seconds < 1e6) return frame.setTime(0, this.sum);
    }
    frame.setTime(seconds, nanoseconds);
  }
}

function setDate(frame: Frame, stamp: string): void {
  const match = DATE.exec(stamp);
  if (match === null) throw notA('a time', stamp);
  const [year, month, ...rest] = match.slice(1, 7).map(Number);
  frame.setTime(Date.UTC(year, month - 1, ...rest) / 1000, nanosecondsOf(match[7]));
}
