import { DissectError } from '../core/errors.js';
import type { DissectedRecord } from '../core/record.js';
import type { Recording } from '../core/recorder.js';
import type { Setup } from '../core/setup.js';

export interface Filter {
  /** The fields that must be recorded for it. */
  readonly fields: ReadonlySet<string>;
  /** The checks that must be kept for it. */
  readonly checks: Recording['checks'];
  /** Works on a whole tree and on a flat list of selected fields alike. */
  matches(record: DissectedRecord): boolean;
}

export function compileFilter(_text: string, _setup: Setup): Filter {
  throw new DissectError('filters are not built yet.');
}
