/** Runs the command line in this process, which is many times quicker than starting one. */
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { join } from 'node:path';
import { vi } from 'vitest';
import { main } from '../../src/cli/main.js';
import { folderWith } from './cli.js';

/** As `cli`, but with no standard input. Calls must not overlap. */
export async function inProcess(args, { files = {}, cwd = folderWith(files) } = {}) {
  const written = { 1: [], 2: [] };
  const { writeSync } = fs;
  const before = process.cwd();
  fs.writeSync = (fd, data, ...rest) => {
    if (!(fd in written)) return writeSync(fd, data, ...rest);
    const bytes = Buffer.from(data).subarray(rest[0]);
    written[fd].push(bytes);
    return bytes.length;
  };
  syncBuiltinESMExports();
  vi.stubEnv('NO_COLOR', '1');
  vi.stubEnv('COLUMNS', '80');
  process.chdir(cwd);
  try {
    const status = await main(args);
    const [stdout, stderr] = [1, 2].map((fd) => Buffer.concat(written[fd]).toString());
    return { status, stdout, stderr, cwd, file: (path) => fs.readFileSync(join(cwd, path)) };
  } finally {
    process.chdir(before);
    vi.unstubAllEnvs();
    fs.writeSync = writeSync;
    syncBuiltinESMExports();
  }
}
