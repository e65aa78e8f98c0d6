import { truncateSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { chunk, data, fmt, rf64, unpadded, wav } from '../riff/build.js';
import { cli, folderWith, sample } from '../support/cli.js';
import { bytes, mutated } from '../support/dissect.js';
import { pcap } from '../support/packets.js';
import { datagrams, dataOf, login, pageOf, runsOf } from './pages.js';

describe('the source of the page', () => {
  test('forbids every load, and names no address', async () => {
    const html = await pageOf(sample('network/udp.pcap'));
    expect(html).toMatch(/Content-Security-Policy" content="default-src 'none'; script-src 'sha/);
    expect(html).not.toMatch(/unsafe-|https?:|\b(src|href)=|url\(|@import/);
  });

  test('holds the bytes of a record and of what it inflates to', async () => {
    const file = gzipSync('hello, hello, hello');
    const [record] = dataOf(await pageOf(file)).records;
    expect(runsOf(record)).toEqual([file, Buffer.from('hello, hello, hello')]);
  });

  test.each([1400, 10, 1])('holds no masked byte, in segments of %i', async (size) => {
    const password = '\x7e\x7d\x7c\x7b'.repeat(3);
    const { records } = dataOf(await pageOf(login(password, size), { explain: true }));
    // Checksums are made from the password, and may hold any byte.
    const payloads = records.flatMap((record) =>
      runsOf(record).map((run, i) => run.subarray(i === 0 ? 54 : 0).toString('latin1')),
    );
    expect(payloads.join('')).not.toMatch(/[\x7b-\x7e]/);
    const words = records.map(({ summary, fields, findings }) => [summary, fields, findings]);
    expect(JSON.stringify(words)).not.toMatch(/~}|\||7e ?7d/);
    expect(await pageOf(login(password, size), { reveal: true })).toContain(password);
  });

  test('stays one element of data, whatever the input holds', async () => {
    const seeds = ['bluetooth/scan.btsnoop', 'deflate/sensors.log.gz', 'wav/tone.wav'].map(sample);
    const property = fc.asyncProperty(mutated(seeds), async (input) => {
      fc.pre(input.length > 0);
      const html = await pageOf(input, { from: 'raw', name: '</title><script>' });
      expect(html.match(/<\/?script|<!--/gi)).toHaveLength(4);
      for (const record of dataOf(html).records.filter(({ index }) => index > 0))
        expect(runsOf(record)[0]).toEqual(Buffer.from(input));
    });
    await fc.assert(property, { numRuns: 60 });
  });

  test('is written for a capture with no records, and not for a missing file', async () => {
    expect(dataOf(await pageOf(pcap([]))).totals.records).toBe(0);
    expect(cli(['--format', 'html', 'missing.pcap'])).toMatchObject({ status: 2, stdout: '' });
  });
});

describe('limits', () => {
  test('past 10,000 records, only those with findings are kept', async () => {
    const { records, totals } = dataOf(await pageOf(datagrams(10_004, [10_003])));
    expect(records.slice(9998).map(({ index }) => index)).toEqual([9999, 10_000, 10_003]);
    expect(totals).toMatchObject({ records: 10_004, leftOut: 3, leftOutWithFindings: 0, error: 1 });
  });

  test('of a 5 GB file, the start and the end are kept', () => {
    const cwd = folderWith({ 'big.wav': rf64(5e9) });
    truncateSync(join(cwd, 'big.wav'), 5e9 + 80);
    const { stdout } = cli(['--format', 'html', 'big.wav'], { cwd });
    const [record] = dataOf(stdout).records;
    const [[head, tail], [headBytes, tailBytes]] = [record.buffers[0].runs, runsOf(record)];
    expect([head.offset, tail.offset + tailBytes.length]).toEqual([0, 5e9 + 80]);
    expect(headBytes.subarray(0, 80)).toEqual(rf64(5e9));
    expect(stdout.length).toBeLessThan(200_000);
  });

  test('of a huge record, the field and the bytes of a finding are kept', async () => {
    const filler = bytes(...Array(4000).fill(chunk('JUNK', Buffer.alloc(200))));
    const file = wav(
      filler,
      filler,
      fmt({ byteRate: 7 }),
      filler,
      filler,
      unpadded('data'),
      data(),
    );
    const [record] = dataOf(await pageOf(file)).records;
    const { span, field } = record.findings.find(({ rule }) => rule === 'wav.byte_rate');
    expect(record.fields[field].slice(2, 4)).toEqual([file.indexOf('fmt ') + 16, 4]);
    const { runs } = record.buffers[0];
    const run = runs.findLastIndex(({ offset }) => offset <= span.offset);
    expect(runsOf(record)[run].readUInt32LE(span.offset - runs[run].offset)).toBe(7);
    expect(record.fields.length).toBeLessThan(20_100);
    expect(JSON.stringify(record.fields)).toMatch(/[\d,]+ more left out of this page/);
  });
});
