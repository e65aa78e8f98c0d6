/** Every mode on 1,000,000 packets, beside tcpdump and tshark. CAPTURE=file.pcap uses that instead. */
import { spawnSync } from 'node:child_process';
import { DISSECT, input, installed, measure, report } from '../tools.js';
import { plantedFaults, writeMixedTraffic } from '../traffic.js';

const PACKETS = 1_000_000;
const VALIDATE = ['ip', 'udp', 'tcp'].map((name) => `-o ${name}.check_checksum:TRUE`).join(' ');
const SELECT =
  "-Y 'udp.dstport == 60999 && udp.length > 100' -e ip.src -e udp.srcport -e udp.length";

/** What is measured, our arguments, and each peer with its goal. */
const MODES = [
  ['`check`', 'check', ['tcpdump -nn -vv', '8×'], ['tshark -q -z expert', 'about 20×']],
  ['`--brief`', '--brief', ['tcpdump -nn', '2×']],
  ['annotated text', '', ['tshark -V', '3×']],
  ['`--json`', '--json', ['tshark -T ek', '5×']],
  ['`-Y` with `-e`', SELECT, [`tshark -T fields ${SELECT}`, '8×']],
];

function measurePeer(command, path) {
  const [program] = command.split(' ');
  if (!installed(program)) return undefined;
  const options = program === 'tshark' ? `-n ${VALIDATE}` : '';
  const { seconds } = measure(`${command} ${options} -r "${path}"`, {
    runs: program === 'tshark' ? 1 : 3,
  });
  return { name: `\`${command.replace(SELECT, '-Y')}\``, seconds };
}

export function confirmFaults(path, expected) {
  const { stdout } = spawnSync('sh', ['-c', `${DISSECT} check "${path}"`], { encoding: 'utf8' });
  if (stdout.includes(`failed: ${expected} errors.`) && stdout.includes(` ${expected} failed,`))
    return;
  throw new Error(
    `check should find the ${expected} planted faults and no more:\n${stdout.slice(-600)}`,
  );
}

export const mixedTraffic = (packets) =>
  input(`mixed-${packets}.pcap`, (path) => writeMixedTraffic(path, packets));

export default async function () {
  const path = process.env.CAPTURE ?? (await mixedTraffic(PACKETS));
  if (process.env.CAPTURE === undefined) confirmFaults(path, plantedFaults(PACKETS));
  for (const [what, args, ...peers] of MODES) {
    const ours = measure(`${DISSECT} ${args} "${path}"`, {
      statuses: [0, 1],
      runs: what === '`check`' ? 5 : 2,
    });
    for (const [command, goal] of peers) report(what, ours, measurePeer(command, path), goal);
  }
}
