/** Runs the built command, as a user would. `npm test` builds it first. */
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const BIN = join(ROOT, 'bin/dissect.cjs');

export function sample(path) {
  return readFileSync(join(ROOT, 'samples', path));
}

/** A folder holding `files` (path to content), removed when the test ends. */
export function folderWith(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'dissect-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
  return folder;
}

/** Runs in `cwd`, or else in a new folder holding `files`. */
export function cli(args, { stdin = '', files = {}, cwd = folderWith(files), env = {} } = {}) {
  const done = spawnSync(process.execPath, [BIN, ...args], {
    cwd,
    input: stdin,
    env: { PATH: process.env.PATH, ...env },
    maxBuffer: 1 << 30,
  });
  return {
    status: done.status,
    stdout: done.stdout.toString(),
    stdoutBytes: done.stdout,
    stderr: done.stderr.toString(),
    cwd,
    file: (path) => readFileSync(join(cwd, path)),
  };
}
