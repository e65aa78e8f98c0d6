import type { Finding, Rule } from '../../plugin-api.js';

/** Bits that break a rule of deflate. The message has no full stop: the place is added to it. */
export interface Fault extends Pick<Finding, 'message' | 'actual' | 'expected' | 'cause'> {
  readonly rule: Rule;
  readonly bit: number;
  readonly count: number;
}

/** Why inflating cannot go on: a fault, input that is `cut` short, or output past the `limit`. */
export type Obstacle = Fault | 'cut' | 'limit';
