import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DISSECT, input, measure, report } from '../tools.js';

const PCAP_HEADER = Buffer.from('d4c3b2a10200040000000000000000000000040001000000', 'hex');
const GOOD = Buffer.from(
  '020000000002020000000001080045000023000100004011f6c5c0000201c0000202ee49ee4a000ffafe72656164696e67',
  'hex',
);
/** The same UDP packet with one bit of its checksum changed. */
const BAD = GOOD.map((byte, i) => (i === 41 ? byte ^ 1 : byte));

function capture(frame, count) {
  const header = Buffer.alloc(16);
  header.writeUInt32LE(frame.length, 8);
  header.writeUInt32LE(frame.length, 12);
  const record = Buffer.concat([header, frame]);
  return Buffer.concat([PCAP_HEADER, Buffer.alloc(record.length * count, record)]);
}

/** Captures of ten packets, and every fourth sample a packet as hex text. */
function makeSamples(folder) {
  mkdirSync(folder, { recursive: true });
  for (let i = 0; i < 1000; i++) {
    if (i % 4 === 3)
      writeFileSync(join(folder, `${i}.hex`), GOOD.toString('hex').replace(/../g, '$& '));
    else writeFileSync(join(folder, `${i}.pcap`), capture(GOOD, 10));
  }
}

export default async function gate() {
  const check = `${DISSECT} check --no-config`;
  const folder = await input('gate-samples', makeSamples);
  const one = { name: 'one sample', ...measure(`${check} "${folder}/0.pcap"`) };
  report('check, 1,000 small samples', measure(`${check} "${folder}"`), one, 'at least 0.1×');

  const clean = await input('gate-clean.pcap', (path) => writeFileSync(path, capture(GOOD, 1e6)));
  const plain = { name: 'no filter', ...measure(`${check} "${clean}"`) };
  const filter = 'udp.port == 23 or ip.addr == 10.0.0.0/8';
  report(
    'check --forbid, 1,000,000 packets',
    measure(`${check} --forbid "${filter}" "${clean}"`),
    plain,
    '',
  );

  const broken = await input('gate-broken.pcap', (path) => writeFileSync(path, capture(BAD, 1e6)));
  const sarif = `${broken}.sarif`;
  const findings = measure(`${check} "${broken}" -o "${sarif}"`, { runs: 1, statuses: [1] });
  const { failed } = JSON.parse(readFileSync(sarif, 'utf8')).runs[0].properties;
  if (failed !== 1e6) throw new Error(`the report counts ${failed} findings, not 1,000,000`);
  report('check to SARIF, 1,000,000 findings', findings, undefined, 'at most 150 MB');
}
