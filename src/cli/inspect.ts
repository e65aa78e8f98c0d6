import { DissectError } from '../core/errors.js';
import { openSource } from '../formats/source.js';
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
  const [{ Gatherer }, { inspectMessages }, { reportJson, reportText }] = await Promise.all([
    import('../inspect/gather.js'),
    import('../inspect/inspection.js'),
    import('../inspect/report.js'),
  ]);
  const paths = args.operands.length > 0 ? args.operands : ['-'];
  const gatherer = new Gatherer(setup(), read, part);
  for (const path of paths) await gatherer.add(openSource(path));
  const gathered = gatherer.result();
  const report = { paths, ...gathered, ...inspectMessages(gathered.messages, gathered.margins) };
  output.write(args.flag('json') ? reportJson(report) : await reportText(report, screen));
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
