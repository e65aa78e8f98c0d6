import { fstatSync, statSync } from 'node:fs';
import { colourPalette, PLAIN, type Screen } from '../output/palette.js';

const DEFAULT_COLUMNS = 80;
const FEWEST_COLUMNS = 60;

export function isTerminal(fd: number): boolean {
  // The tty module is slow to load, and files, pipes and /dev/null do not need it.
  const stats = fstatSync(fd);
  if (!stats.isCharacterDevice()) return false;
  if (
    process.platform !== 'win32' &&
    stats.rdev === statSync('/dev/null', { throwIfNoEntry: false })?.rdev
  )
    return false;
  return process.getBuiltinModule('node:tty').isatty(fd);
}

function wantsColour(choice: string | undefined, terminal: boolean): boolean {
  if (choice === 'always' || choice === 'never') return choice === 'always';
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  if (NO_COLOR) return false;
  if (FORCE_COLOR !== undefined) return FORCE_COLOR !== '0' && FORCE_COLOR !== 'false';
  return terminal && TERM !== 'dumb';
}

/** The colour and width of standard output. `choice` is the value of `--color`. */
export async function describeScreen(choice: string | undefined): Promise<Screen> {
  const terminal = isTerminal(1);
  const columns = (terminal && process.stdout.columns) || Number(process.env.COLUMNS);
  return {
    palette: wantsColour(choice, terminal) ? await colourPalette() : PLAIN,
    terminal,
    columns: Math.max(FEWEST_COLUMNS, columns || DEFAULT_COLUMNS),
  };
}
