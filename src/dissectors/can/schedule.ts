/** How far a gap may be from the period, as a share of it. */
export const TOLERANCE = 0.2;
/** An id has no schedule to be off when more than this share of its recent gaps were uneven. */
const MOST_UNEVEN = 0.2;
const RECENT_GAPS = 16;
/** In frames. With fewer between an id's own, their number says too little. */
const BUSY_GAP = 4;

export function near(gap: number, period: number): boolean {
  return period > 0 && Math.abs(gap - period) <= period * TOLERANCE;
}

/**
 * With no times, the other frames of a busy bus are a rough clock: an id's frame that keeps to
 * its schedule makes the `span` around it two gaps long, and an extra frame only one.
 */
export function mayHoldExtra(span: number, gap: number): boolean {
  return gap < BUSY_GAP || span <= gap * 1.5;
}

/** How often an id comes, and whether it keeps to that. */
export class Schedule {
  /** Gaps so far. */
  count = 0;
  /** The mean of the recent gaps, and of only those that kept to the schedule. */
  mean = 0;
  period = 0;
  private previous = 0;
  private uneven = 0;

  add(gap: number): void {
    const kept = near(gap, this.period);
    if (this.count > 0) this.uneven += (+!kept - this.uneven) / Math.min(this.count, RECENT_GAPS);
    const weight = 1 / Math.min(++this.count, RECENT_GAPS);
    this.mean += (gap - this.mean) * weight;
    if (kept) this.period += (gap - this.period) * weight;
    // Jitter can make the first gap a poor guess.
    else if (near(gap, this.mean)) this.period = this.mean;
    // Two like gaps in a row are a new period, where one is a late or a lost frame.
    else if (near(gap, this.previous)) this.period = gap;
    this.previous = gap;
  }

  hasPeriod(span: number): boolean {
    return (
      this.uneven <= MOST_UNEVEN && near(span, this.period) && near(this.previous, this.period)
    );
  }
}
