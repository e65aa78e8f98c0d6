import { existsSync, realpathSync, statSync, type Stats } from 'node:fs';
import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';

export const CONFIG_NAME = 'dissect.config.json';

/** What is at `path` after any links, or nothing if that cannot be told. */
export function statOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

export function isSameFile(a: string, b: string): boolean {
  const first = statOf(a);
  const second = first?.isFile() ? statOf(b) : undefined;
  return second !== undefined && first?.ino === second.ino && first.dev === second.dev;
}

export function withSlashes(path: string): string {
  return sep === '/' ? path : path.replaceAll(sep, '/');
}

/** The same on every system, so that it can be stored and matched. */
export function relativeTo(folder: string, path: string): string {
  return withSlashes(relative(folder, path));
}

/** The nearest `name` in the current folder or one above it. */
export function findUpward(name: string): string | undefined {
  for (let folder = process.cwd(); ; folder = dirname(folder)) {
    if (existsSync(join(folder, name))) return join(folder, name);
    if (folder === dirname(folder)) return undefined;
  }
}

/** The path with its links resolved, as far as it exists. */
export function realPath(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return resolve(path);
  }
}

/** Makes a function that names files as CI systems want: from the repository's root, past links. */
export function repositoryPaths(): (path: string) => string {
  const git = findUpward('.git');
  const root = git === undefined ? process.cwd() : dirname(git);
  return (path) => {
    const inside = [realPath(path), resolve(path)]
      .map((absolute) => relativeTo(root, absolute))
      .find((found) => !found.startsWith('../') && !isAbsolute(found));
    return inside ?? withSlashes(resolve(path));
  };
}
