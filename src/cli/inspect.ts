import { DissectError } from '../core/errors.js';
import type { Command } from './command.js';

export const inspect: Command = {
  name: 'inspect',
  operands: '',
  description: '',
  examples: [],
  options: {},
  run: () => Promise.reject(new DissectError('inspect is not built yet.')),
};
