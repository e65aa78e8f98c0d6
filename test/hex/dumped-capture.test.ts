import { expect, test } from 'vitest';
import { bad, BAD, good } from '../gate/inputs.js';
import { sample } from '../support/cli.js';
import { read } from '../support/dissect.js';
import { inProcess } from '../support/in-process.js';
import { pcap } from '../support/packets.js';
import { DUMPS, OTHER_FORMATS, TYPED } from './dialects.js';

const xxd = (bytes) => DUMPS.xxd([...bytes]);
const essence = ({ records }) =>
  records.map(({ index, time, summary, fields, checks }) => {
    const verdicts = checks.map(({ rule, status, offset }) => [rule, status, offset]);
    return { index, time, summary, fields, verdicts };
  });

test.each(Object.entries({ ...DUMPS, C: TYPED.C, Python: TYPED.Python }))(
  'a capture dumped by %s reads as the capture does',
  async (_, write) => {
    expect(essence(await read(write([...BAD])))).toEqual(essence(await read(BAD)));
  },
);

test('so does a Bluetooth log, and a capture in base64', async () => {
  const log = sample('bluetooth/scan.btsnoop');
  expect(essence(await read(xxd(log)))).toEqual(essence(await read(log)));
  const { form, failed } = await read(OTHER_FORMATS.base64([...BAD]), { from: 'base64' });
  expect([form, failed]).toEqual(['pcap in base64', ['udp.checksum']]);
});

test('a finding points into the text', async () => {
  const { records, check } = await read(xxd(pcap([bad()])));
  // The packet starts at 0x28, in the third row. Its checksum is at 0x50, first in the sixth.
  expect(records[0]).toMatchObject({ line: 3 });
  expect(records[0]).not.toHaveProperty('offset');
  expect(check('udp.checksum')).toMatchObject({ offset: 40, line: 6, column: 11 });
});

test('the capture vouches for the length of its packet, so a wrong inner length is to blame', async () => {
  const frame = good();
  frame[17] += 9;
  const capture = pcap([frame]);
  expect((await read(xxd(capture))).failed).toEqual((await read(capture)).failed);
});

test('a cut dump gives its whole packets, then says where it ends', async () => {
  const { hex, failed, check } = await read(xxd(BAD.subarray(0, -5)));
  expect(hex).toEqual([good().toString('hex')]);
  expect(failed).toEqual(['capture.truncated']);
  expect(check('capture.truncated').line).toBe(6);
});

test('a header with no whole packet, or --from hex, stays one record of plain bytes', async () => {
  const header = BAD.subarray(0, 30);
  expect((await read(xxd(header))).hex).toEqual([header.toString('hex')]);
  expect((await read(xxd(BAD), { from: 'hex' })).hex).toEqual([BAD.toString('hex')]);
});

test('fix repairs each packet where the text spells it, also after other records', async () => {
  const dumps = (frame) => [frame, pcap([good(), frame]), frame].map(xxd).join('\n');
  const files = { 'a.txt': dumps(bad()) };
  const { status, file } = await inProcess(['fix', 'a.txt', '-o', 'b.txt'], { files });
  expect(status).toBe(0);
  expect(file('b.txt').toString()).toBe(dumps(good()));
});
