import { FAILURES_ONLY } from '../core/recorder.js';
import { openSource } from '../formats/source.js';
import { messageWithFix, placeOf } from '../output/display.js';
import { dissectSource } from '../run/input-run.js';
import type { Command } from './command.js';

const MOST_LISTED = 100;

export const check: Command = {
  name: 'check',
  operands: 'PATH…',
  description: 'Report findings only, and fail on them.',
  examples: [],
  options: {},
  async run({ args, output, read, setup }) {
    const job = { setup: setup(), recording: FAILURES_ONLY, read };
    let findings = 0;
    let failed = false;
    for (const path of args.operands.length > 0 ? args.operands : ['-']) {
      const { session } = await dissectSource(openSource(path), job, {
        record({ checks, source, index }) {
          for (const found of checks) {
            if (found.status !== 'fail' || ++findings > MOST_LISTED) continue;
            const what = `${found.severity} ${found.rule.id} ${placeOf(found)}`;
            output.write(`${source} #${index}: ${what}: ${messageWithFix(found)}\n`);
          }
        },
      });
      failed ||= session.recorder.errors > 0 || session.recognized === 0;
      output.write(`${path}: ${session.records} records, ${session.recorder.errors} errors\n`);
    }
    return failed ? 1 : 0;
  },
};
