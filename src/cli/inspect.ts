import { DissectError } from '../core/errors.js';
import type { Arguments } from './arguments.js';
import type { Command, Invocation } from './command.js';
import { isTerminal } from './terminal.js';

function wholeNumber(args: Arguments, name: string, least: number): number | undefined {
  const value = args.number(name);
  if (value === undefined || (Number.isSafeInteger(value) && value >= least)) return value;
  throw new DissectError(
    `--${name} takes a whole number from ${least} up, not "${args.string(name)}".`,
  );
}

async function run({ args, output, screen, read, setup }: Invocation): Promise<number> {
  if (args.operands.length === 0 && isTerminal(0)) {
    throw new DissectError(
      "name a file, or pipe the bytes in: echo '80 25 00 00' | dissect inspect",
    );
  }
  const part = { at: wholeNumber(args, 'at', 0) ?? 0, length: wholeNumber(args, 'length', 1) };
  const [{ inspectSources }, { reportJson, reportText }] = await Promise.all([
    import('../inspect/inspect-sources.js'),
    import('../inspect/report.js'),
  ]);
  const paths = args.operands.length > 0 ? args.operands : ['-'];
  const report = { paths, ...(await inspectSources(paths, setup(), read, part)) };
  output.write(args.flag('json') ? reportJson(report) : reportText(report, screen));
  return 0;
}

export const inspect: Command = {
  name: 'inspect',
  operands: '[FILE…]',
  description: 'Read unknown bytes: values, text, length fields and checksums.',
  examples: [
    ["echo '00 00 49 40' | dissect inspect", 'A stray value, as every kind of number.'],
    ['dissect inspect messages.hex --split line', 'Several messages, which confirm each other.'],
    ['dissect inspect dump.bin --at 0x40 --length 8', 'A part of a file.'],
  ],
  options: {
    at: { type: 'number', description: 'Start at this offset of each record' },
    length: { type: 'number', description: 'Look at this many bytes' },
    json: { type: 'boolean', description: 'The result as one JSON object' },
  },
  run,
};
