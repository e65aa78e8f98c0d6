/** `check` and `stats` on a candump log, against python-can merely reading it. */
import { spawnSync } from 'node:child_process';
import { appendFileSync, writeFileSync } from 'node:fs';
import { DISSECT, input, measure, report, seeded } from '../tools.js';

const IDS = 120;
const BATCH = 10_000;
const READ = 'import can, sys\nfor message in can.CanutilsLogReader(sys.argv[1]): pass';

function digits(value, count) {
  return value.toString(16).toUpperCase().padStart(count, '0');
}

/** Ids in turn, a third of them extended, each with a counter and two bytes of noise. */
function writeLog(path, lines) {
  const random = seeded();
  writeFileSync(path, '');
  for (let start = 0; start < lines; start += BATCH) {
    let text = '';
    for (let i = start; i < start + BATCH; i++) {
      const slot = i % IDS;
      const id = slot % 3 === 0 ? digits(0x18fe0000 + slot * 256, 8) : digits(0x100 + slot, 3);
      const counter = digits(Math.floor(i / IDS) % 256, 2);
      const time = (1_700_000_000 + i / 4000).toFixed(6);
      text += `(${time}) can0 ${id}#${counter}${digits(random() & 0xffff, 4)}0010FE0001\n`;
    }
    appendFileSync(path, text);
  }
}

function pythonCan(log) {
  const python = ['python3', '/usr/bin/python3'].find(
    (program) => spawnSync(program, ['-c', 'import can']).status === 0,
  );
  return python && { name: 'python-can', ...measure(`${python} -c '${READ}' "${log}"`) };
}

export default async function () {
  const log = await input('can-1m.log', (path) => writeLog(path, 1_000_000));
  const long = await input('can-4m.log', (path) => writeLog(path, 4_000_000));
  const peer = pythonCan(log);
  report('check, candump log of 1,000,000 lines', measure(`${DISSECT} check "${log}"`), peer, '2×');
  report('stats, the same log', measure(`${DISSECT} stats "${log}"`), peer, '');
  const longer = measure(`${DISSECT} check "${long}"`, { runs: 1 });
  report('check, 4,000,000 lines', longer, undefined, 'the same memory');
}
