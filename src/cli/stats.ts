import { DissectError } from '../core/errors.js';
import type { Command } from './command.js';

export const stats: Command = {
  name: 'stats',
  operands: '',
  description: '',
  examples: [],
  options: {},
  run: () => Promise.reject(new DissectError('stats is not built yet.')),
};
