/** Workflow commands, which GitHub Actions turns into annotations. */
import { safeText } from '../safe-text.js';
import { withoutBracketCommands } from './ci-log.js';
import { entriesOf } from './entries.js';
import type { Report, SampleResult } from './report.js';

const COMMANDS = { error: 'error', warning: 'warning', note: 'notice' };

function escaped(text: string, special: RegExp): string {
  return withoutBracketCommands(safeText(text), '\\x23').replace(special, encodeURIComponent);
}

function command(
  name: string,
  message: string,
  properties: Record<string, string | number | undefined>,
) {
  const given = Object.entries(properties).filter(([, value]) => value !== undefined);
  const list = given.map(([key, value]) => `${key}=${escaped(String(value), /[%:,]/g)}`);
  return `::${name} ${list.join(',')}::${escaped(message, /%/g)}\n`;
}

function annotations(sample: SampleResult): string[] {
  const { path: file, problem } = sample;
  const lines = entriesOf(sample).map(({ severity, tally, line, finding, message }) =>
    command(COMMANDS[severity], message, {
      file,
      line,
      col: finding?.check.column,
      title: tally.rule.id,
    }),
  );
  if (problem !== undefined)
    lines.push(command('error', problem, { file, title: 'Unreadable sample' }));
  return lines;
}

export function githubReport({ samples }: Report): string {
  return samples.flatMap(annotations).join('');
}
