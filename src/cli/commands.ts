import { annotate } from './annotate.js';
import { check } from './check.js';
import type { Command } from './command.js';
import { completion } from './completion.js';
import { explain } from './explain.js';
import { list } from './list.js';
import { diff } from './diff.js';
import { fix } from './fix.js';
import { inspect } from './inspect.js';
import { stats } from './stats.js';

export { annotate };

/** The commands that have a name, in the order of `--help`. */
export const commands: readonly Command[] = [
  check,
  fix,
  diff,
  inspect,
  stats,
  list,
  explain,
  completion,
];
