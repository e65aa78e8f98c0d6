import { isDissectError, messageOf } from '../core/errors.js';
import { Setup } from '../core/setup.js';
import { fileHost } from '../run/host.js';
import { loadPlugins } from '../run/plugins.js';
import { createRegistry } from '../run/registry.js';
import { Arguments } from './arguments.js';
import type { Command } from './command.js';
import { annotate, commands } from './commands.js';
import { commonOptions, decodeOptions, dissectorOptions, readOptions } from './options.js';
import { complain, Output } from './output.js';
import { Progress } from './progress.js';
import { describeScreen } from './terminal.js';
import { version } from '../run/version.js';

const COMPLETION_REQUEST = '--get-yargs-completions';

/** A bare `--color` and `--no-color` are common, and must not swallow the next word. */
function spellOutColour(argv: readonly string[]): string[] {
  return argv.map((word, i) => {
    if (word === '--no-color') return '--color=never';
    const bare = word === '--color' && !/^(auto|always|never)$/.test(argv[i + 1] ?? '');
    return bare ? '--color=always' : word;
  });
}

function pluginsNamedIn(argv: readonly string[]): string[] {
  if (!argv.some((word) => word.startsWith('--plugin'))) return [];
  return new Arguments(argv, commonOptions).list('plugin');
}

/** The command is the first operand, so options may stand before it. */
function chooseCommand(argv: readonly string[], parse: (command: Command) => Arguments) {
  for (const command of commands) {
    if (!argv.includes(command.name)) continue;
    if (parse(command).operands[0] === command.name) return command;
  }
  return annotate;
}

async function run(argv: readonly string[], output: Output, progress: Progress): Promise<number> {
  let plugins = await loadPlugins(pluginsNamedIn(argv));
  let registry = createRegistry(plugins);
  const optionsOf = (command: Command) => {
    const own = { ...command.options, ...commonOptions };
    return { ...own, ...dissectorOptions(registry, own) };
  };
  if (argv[0] === COMPLETION_REQUEST) {
    const { complete } = await import('./help.js');
    output.write(await complete(argv.slice(1), optionsOf));
    return 0;
  }
  const command = chooseCommand(argv, (candidate) => new Arguments(argv, optionsOf(candidate)));
  const rest = command === annotate ? argv : argv.toSpliced(argv.indexOf(command.name), 1);
  const more = (await command.morePlugins?.(new Arguments(rest, optionsOf(command)))) ?? [];
  if (more.length > 0) {
    const named = new Set(plugins.map(({ name }) => name));
    plugins = [...more.filter(({ name }) => !named.has(name)), ...plugins];
    registry = createRegistry(plugins);
  }
  const args = new Arguments(rest, optionsOf(command));
  const screen = await describeScreen(args.string('color'));
  if (args.flag('help')) {
    const { helpText } = await import('./help.js');
    output.write(await helpText(command, optionsOf(command), screen.columns));
    return 0;
  }
  if (args.flag('version')) {
    output.write(`${version()}\n`);
    return 0;
  }
  args.validate(`dissect ${command.name} --help`.replace('  ', ' '));
  const decode = decodeOptions(args, registry);
  const setup = () =>
    new Setup(
      registry,
      decode,
      fileHost((text) => complain(`warning: ${text}`)),
    );
  const read = readOptions(args);
  return command.run({ args, output, screen, progress, plugins, registry, decode, read, setup });
}

/** Runs the command line, and returns the exit status. */
export async function main(argv: readonly string[]): Promise<number> {
  const output = new Output(1, 'standard output');
  const progress = new Progress(output);
  try {
    try {
      return await run(spellOutColour(argv), output, progress);
    } finally {
      progress.clear();
      output.flush();
    }
  } catch (error) {
    if (process.env.DISSECT_DEBUG) throw error;
    const fault = `internal error: ${messageOf(error)}. DISSECT_DEBUG=1 shows where.`;
    complain(isDissectError(error) ? error.message : fault);
    return 2;
  }
}
