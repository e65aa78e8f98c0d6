import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { folderWith } from '../support/cli.js';
import { bytes } from '../support/dissect.js';
import { pcap } from '../support/packets.js';
import { BAD, bad, check, checked, config, GOOD, good, PLUGIN, spaced } from './inputs.js';

test('a folder yields samples by content or extension, in order, and counts the rest', () => {
  const cwd = folderWith({
    's/z.pcap': GOOD,
    's/B.HEX': spaced(good()),
    's/deep/no-extension': BAD,
    's/deep/packed.gz': gzipSync(GOOD),
    's/frame.dat': good(),
    's/README.md': spaced(bad()),
    's/bus.dbc': 'VERSION ""\nBO_ 100 Engine: 8 ECU\n',
    's/SHA256SUMS': `${'ab'.repeat(32)}  z.pcap\n`,
    's/picture.dat': bytes('89504e470d0a1a0a 0000000d'),
    's/.gitkeep': '',
    's/.git/object': BAD,
  });
  symlinkSync('..', join(cwd, 's/deep/loop'), 'dir');
  const { exit, found, passed_over } = checked(['s/', 's/z.pcap'], { cwd });
  expect(Object.entries(found)).toEqual([
    ['s/B.HEX', []],
    ['s/deep/no-extension', ['udp.checksum error ×1']],
    ['s/deep/packed.gz', []],
    ['s/frame.dat', []],
    ['s/z.pcap', []],
  ]);
  expect(passed_over).toEqual([
    's/.gitkeep',
    's/README.md',
    's/SHA256SUMS',
    's/bus.dbc',
    's/picture.dat',
  ]);
  expect(exit).toBe(1);
});

test('globs are expanded, and one that matches nothing is an error', () => {
  const files = {
    's/a.pcap': GOOD,
    's/b/c.pcap': GOOD,
    's/d.hex': '00',
    't1/e': GOOD,
    '[x].pcap': GOOD,
  };
  const { found, exit, stderr } = checked(['./s/**/*.pcap', 't?', '[x].pcap', '*.wav'], { files });
  expect(Object.keys(found)).toEqual(['s/a.pcap', 's/b/c.pcap', 't1/e', '[x].pcap', '*.wav']);
  expect([exit, stderr]).toEqual([2, expect.stringContaining('no file matches *.wav')]);
});

test('finding no sample is status 2', () => {
  const { status, stderr } = check(['s', '--fail-on', 'never'], {
    files: { 's/README.md': '# Samples\n' },
  });
  expect([status, stderr]).toEqual([2, expect.stringContaining('no sample in s')]);
});

test('unreadable samples are status 2, and hide no other', () => {
  const pointer = 'version https://git-lfs.github.com/spec/v1\noid sha256:ab\nsize 9\n';
  const files = { 's/a.pcap': pointer, 's/b.pcap': '', 's/c.pcap': BAD };
  const { status, stdout, stderr } = check(['gone.pcap', 's'], { files });
  expect(stderr).toMatch(/gone.pcap: no such file.*\n.*s\/a.pcap.*Git LFS.*\n.*s\/b.pcap.*empty/);
  expect(stdout).toContain('error udp.checksum in packet 2 at 0x28');
  expect(status).toBe(2);
});

test('a sample in which nothing was checked fails, once', () => {
  const files = {
    's/cut.pcap': GOOD.subarray(0, 30),
    's/empty.pcap': pcap([]),
    's/link.pcap': pcap([good(), good()], { linkType: 147 }),
    's/noise.hex': 'de ad be ef 99 98 97 96',
  };
  expect(checked(['s'], { files }).found).toEqual({
    's/cut.pcap': ['capture.truncated error ×1'],
    's/empty.pcap': ['capture.empty error ×1'],
    's/link.pcap': ['input.unrecognized error ×1'],
    's/noise.hex': ['input.unrecognized error ×1'],
  });
});

test("a plugin's extensions and guesses make samples", () => {
  const files = {
    's/a.probe': bytes('000000'),
    's/b': bytes('a50001'),
    'p.mjs': PLUGIN,
    ...config({ plugins: './p.mjs' }),
  };
  expect(checked(['s'], { files }).found).toEqual({
    's/a.probe': ['input.unrecognized error ×1'],
    's/b': ['probe.last error ×1'],
  });
});

test.each([[[]], [['-']]])('check %j reads standard input', (args) => {
  expect(checked(args, { stdin: BAD }).found).toEqual({ stdin: ['udp.checksum error ×1'] });
});
