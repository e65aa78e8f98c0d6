import { DissectError } from '../core/errors.js';
import type { Command } from './command.js';

export const fix: Command = {
  name: 'fix',
  operands: '',
  description: '',
  examples: [],
  options: {},
  run: () => Promise.reject(new DissectError('fix is not built yet.')),
};
