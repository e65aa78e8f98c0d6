/** What the benchmark suites share: inputs made once, timed commands, and one table. */
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, renameSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const FOLDER = process.env.BENCH_DIR ?? join(tmpdir(), 'dissect-bench');
const GNU_TIME = '/usr/bin/time';

/** The start of a shell command that runs the built program. */
export const DISSECT = `node "${fileURLToPath(new URL('../bin/dissect.cjs', import.meta.url))}"`;

/** The path of an input, which `make(path)` writes the first time that it is asked for. */
export async function input(name, make) {
  mkdirSync(FOLDER, { recursive: true });
  const path = join(FOLDER, name);
  if (!existsSync(path)) {
    await make(`${path}.partial`);
    renameSync(`${path}.partial`, path);
  }
  return path;
}

/** A seeded generator of 32-bit numbers (xorshift). */
export function seeded(state = 1) {
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return state >>> 0;
  };
}

export function installed(program) {
  return spawnSync('sh', ['-c', `command -v ${program}`]).status === 0;
}

/**
 * Runs a shell command with its output thrown away. Gives the fastest run's seconds, and the
 * highest peak of memory in MB where GNU time is installed.
 */
export function measure(command, { runs = 3, statuses = [0] } = {}) {
  mkdirSync(FOLDER, { recursive: true });
  const report = join(FOLDER, `memory-${process.pid}`);
  const timed = existsSync(GNU_TIME);
  const wrapper = timed ? [GNU_TIME, '-q', '-f', '%M', '-o', report] : [];
  const [program, ...args] = [...wrapper, 'sh', '-c', command];
  let seconds = Infinity;
  let megabytes;
  for (let run = 0; run < runs; run++) {
    const start = process.hrtime.bigint();
    const done = spawnSync(program, args, { stdio: ['ignore', 'ignore', 'pipe'] });
    seconds = Math.min(seconds, Number(process.hrtime.bigint() - start) / 1e9);
    if (!statuses.includes(done.status)) {
      throw new Error(`"${command}" ended with status ${done.status}: ${done.stderr}`);
    }
    if (timed) megabytes = Math.max(megabytes ?? 0, (readFileSync(report, 'utf8') * 1024) / 1e6);
  }
  return { seconds, megabytes };
}

/** Prints one row. `peer` is `{ name, seconds }`, or nothing where there is none or it is missing. */
export function report(what, ours, peer, goal) {
  const memory = ours.megabytes === undefined ? '' : `${Math.round(ours.megabytes)} MB`;
  const against = peer ? `${peer.name}: ${peer.seconds.toFixed(3)} s` : '';
  const ratio = peer ? `${(peer.seconds / ours.seconds).toFixed(2)}×` : '';
  console.log(
    `| ${[what, `${ours.seconds.toFixed(3)} s`, memory, against, ratio, goal].join(' | ')} |`,
  );
}
