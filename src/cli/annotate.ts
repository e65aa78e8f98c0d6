import { EVERYTHING } from '../core/recorder.js';
import { openSource } from '../formats/source.js';
import { recordJson } from '../output/json.js';
import { dissectSource } from '../run/input-run.js';
import type { Command } from './command.js';

export const annotate: Command = {
  name: '',
  operands: '[FILE…]',
  description: 'Name every byte.',
  examples: [],
  options: { json: { type: 'boolean', description: 'One JSON record a line' } },
  async run({ args, output, read, setup }) {
    const job = { setup: setup(), recording: EVERYTHING, read };
    for (const path of args.operands.length > 0 ? args.operands : ['-']) {
      await dissectSource(openSource(path), job, {
        record: (record) => output.write(`${recordJson(record)}\n`),
      });
    }
    return 0;
  },
};
