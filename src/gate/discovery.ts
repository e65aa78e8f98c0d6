/** From the paths on the command line to files, in an order that no file system changes. */
import { readdirSync, type Dirent } from 'node:fs';
import { join, resolve } from 'node:path';
import { systemError } from '../formats/source.js';
import { realPath, statOf, withSlashes } from './paths.js';

export interface Candidate {
  readonly path: string;
  /** The user named this very file, rather than a folder or a pattern that holds it. */
  readonly named: boolean;
  /** It is a socket, a device or a pipe, which would block whoever looked into it. */
  readonly special?: boolean;
  readonly problem?: string;
}

const GLOB_CHARACTERS = /[*?[{(]/;

function isOutOfSight(name: string): boolean {
  return name.startsWith('.') || name === 'node_modules';
}

/** `above` holds the real paths of the enclosing folders, to which a link may lead back. */
function* walk(folder: string, above: readonly string[] = []): Generator<Candidate> {
  const real = realPath(folder);
  if (above.includes(real)) return;
  let entries: Dirent[];
  try {
    entries = readdirSync(folder, { withFileTypes: true });
  } catch (error) {
    yield {
      path: folder,
      named: false,
      problem: systemError(`cannot read ${folder}`, error).message,
    };
    return;
  }
  for (const entry of entries.sort((a, b) => (a.name < b.name ? -1 : 1))) {
    const path = withSlashes(join(folder, entry.name));
    const kind = entry.isSymbolicLink() ? statOf(path) : entry;
    if (!kind?.isDirectory()) yield { path, named: false, special: kind?.isFile() === false };
    else if (!isOutOfSight(entry.name)) yield* walk(path, [...above, real]);
  }
}

async function expandGlob(pattern: string): Promise<Candidate[]> {
  const { default: picomatch } = await import('picomatch');
  const { base, glob } = picomatch.scan(withSlashes(pattern));
  const folder = base || '.';
  if (glob === '' || !statOf(folder)?.isDirectory()) return [];
  const matches = picomatch(glob.replace(/\/$/, ''));
  const skipped = withSlashes(join(folder, 'x')).length - 1;
  // A pattern that matches a folder takes in all that the folder holds.
  return [...walk(folder)].filter(({ path }) =>
    withAncestors(path.slice(skipped)).some((part) => part !== '' && matches(part)),
  );
}

/** `a`, `a/b` and `a/b/c` for `a/b/c`. */
export function withAncestors(path: string): string[] {
  return path.split('/').map((_, i, parts) => parts.slice(0, i + 1).join('/'));
}

async function expand(operand: string): Promise<Iterable<Candidate>> {
  const stats = operand === '-' ? undefined : statOf(operand);
  if (stats?.isDirectory()) return walk(operand);
  if (stats !== undefined || !GLOB_CHARACTERS.test(operand))
    return [{ path: operand, named: true }];
  const found = await expandGlob(operand);
  return found.length > 0
    ? found
    : [{ path: operand, named: true, problem: `no file matches ${operand}.` }];
}

/** Each file once, where it first turns up. */
export async function discover(operands: readonly string[]): Promise<Candidate[]> {
  const found = new Map<string, Candidate>();
  for (const operand of operands) {
    for (const candidate of await expand(operand)) {
      const key = operands.length === 1 ? candidate.path : resolve(candidate.path);
      if (candidate.named || !found.has(key)) found.set(key, candidate);
    }
  }
  return [...found.values()];
}
