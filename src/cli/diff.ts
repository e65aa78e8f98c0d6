import { DissectError } from '../core/errors.js';
import type { Command } from './command.js';

export const diff: Command = {
  name: 'diff',
  operands: '',
  description: '',
  examples: [],
  options: {},
  run: () => Promise.reject(new DissectError('diff is not built yet.')),
};
