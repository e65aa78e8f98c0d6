import type { Value } from '../core/declarations.js';
import { DissectError } from '../core/errors.js';
import { didYouMean } from '../core/nearest.js';
import { inputFormats } from '../formats/index.js';
import { valueJson } from '../output/json.js';
import { table } from '../output/table.js';
import { FRAME_FIELDS } from '../output/views/columns.js';
import type { Command, Invocation } from './command.js';

/** `details` are only for `--json`. */
type Rows = { name: string; severity?: string; title: string; details?: Record<string, Value> }[];

const TOPICS: Readonly<Record<string, (invocation: Invocation) => Rows>> = {
  dissectors: ({ registry }) =>
    [...registry.dissectors.values()].map(({ name, title }) => ({ name, title })),
  inputs: () => inputFormats.map(({ name, title }) => ({ name, title })),
  fields: (invocation) => [
    ...Object.keys(FRAME_FIELDS).map((name) => ({ name, title: 'Of the record itself' })),
    ...[...invocation.setup().fields().values()].map(({ name, label }) => ({ name, title: label })),
    ...[...invocation.registry.aliases()].map(([name, fields]) => ({
      name,
      title: fields.map((field) => field.name).join(' or '),
    })),
  ],
  rules: ({ registry }) =>
    [...registry.rules().values()]
      .sort((a, b) => (a.id < b.id ? -1 : 1))
      .map(({ id, severity, title, explanation, spec, causes }) => ({
        name: id,
        severity,
        title,
        details: { explanation, ...(spec && { spec }), ...(causes && { causes }) },
      })),
};

const HEADINGS: Readonly<Record<string, readonly string[]>> = {
  dissectors: ['Dissector (--as)', 'Reads'],
  inputs: ['Input (--from)', 'Reads'],
  fields: ['Field (-e, -Y)', 'Holds'],
  rules: ['Rule', 'Severity', 'Passes when'],
};

async function run(invocation: Invocation): Promise<number> {
  const { args, output, screen } = invocation;
  const [topic, part = '', surplus] = args.operands as (string | undefined)[];
  if (surplus !== undefined)
    throw new DissectError('"dissect list" takes a topic and one word to look for.');
  if (topic !== undefined && !Object.hasOwn(TOPICS, topic)) {
    const known = Object.keys(TOPICS);
    throw new DissectError(
      `"${topic}" cannot be listed.${didYouMean(topic, known) || ` Choose from ${known.join(', ')}.`}`,
    );
  }
  for (const listed of topic === undefined ? ['dissectors', 'inputs'] : [topic]) {
    const rows = TOPICS[listed](invocation).filter(({ name }) =>
      name.toLowerCase().includes(part.toLowerCase()),
    );
    if (args.flag('json')) {
      for (const { details, ...row } of rows)
        output.write(`${valueJson({ kind: listed.slice(0, -1), ...row, ...details })}\n`);
    } else {
      output.write(
        table(
          HEADINGS[listed],
          rows.map(({ name, severity, title }) =>
            severity ? [name, severity, title] : [name, title],
          ),
          screen,
        ),
      );
      if (topic === undefined) output.write('\n');
    }
  }
  if (topic === undefined && !args.flag('json'))
    output.write('Also: "dissect list fields [WORD]" and "dissect list rules [WORD]".\n');
  return 0;
}

export const list: Command = {
  name: 'list',
  operands: '[TOPIC] [WORD]',
  description: 'List the dissectors, inputs, fields or rules.',
  examples: [
    ['dissect list', 'The dissectors and the input forms.'],
    ['dissect list fields udp', 'The fields that have "udp" in their name.'],
  ],
  options: { json: { type: 'boolean', description: 'One JSON object a line' } },
  run,
};
