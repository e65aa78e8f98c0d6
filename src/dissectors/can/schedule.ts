/** How far a gap may be from the period, as a share of it. */
export const TOLERANCE = 0.2;
/** An id has no schedule to be off when more than this share of its recent gaps were uneven. */
const MOST_UNEVEN = 0.2;
const RECENT_GAPS = 16;

export function near(gap: number, period: number): boolean {
  return period > 0 && Math.abs(gap - period) <= period * TOLERANCE;
}

/** How often an id comes, and whether it keeps to that. */
export class Schedule {
  /** Gaps so far, and the last of them in seconds. */
  count = 0;
  gap = 0;
  private previous = 0;
  private uneven = 0;

  add(gap: number): void {
    if (this.count > 0) {
      const miss = near(gap, this.gap) ? 0 : 1;
      this.uneven += (miss - this.uneven) / Math.min(this.count, RECENT_GAPS);
    }
    this.count++;
    this.previous = this.gap;
    this.gap = gap;
  }

  hasPeriod(span: number): boolean {
    if (this.uneven > MOST_UNEVEN || !near(this.gap, span)) return false;
    return this.count === 1 || near(this.previous, span);
  }
}
