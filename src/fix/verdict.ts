import type { Check } from '../core/record.js';
import type { Obstacle } from './placing.js';

const MOST_LISTED = 20;

/** A finding that is still there. */
export interface Remainder {
  readonly record: number;
  readonly check: Check;
  readonly obstacle: Obstacle | undefined;
}

/** What is wrong with the input as one round saw it. */
export class Verdict {
  readonly counts = { error: 0, warning: 0, note: 0 };
  /** The first findings, with errors before the others. */
  readonly listed: Remainder[] = [];
  records = 0;
  recognized = 0;

  add(remainder: Remainder): void {
    const { listed, counts } = this;
    const { severity } = remainder.check;
    const index = severity === 'error' ? counts.error : listed.length;
    counts[severity]++;
    if (index >= MOST_LISTED) return;
    listed.splice(index, 0, remainder);
    listed.splice(MOST_LISTED);
  }
}
