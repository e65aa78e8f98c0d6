import { DissectError } from '../core/errors.js';
import type { Command } from './command.js';

export const check: Command = {
  name: 'check',
  operands: '',
  description: '',
  examples: [],
  options: {},
  run: () => Promise.reject(new DissectError('check is not built yet.')),
};
