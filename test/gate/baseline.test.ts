import Ajv from 'ajv';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Baseline } from '../../src/gate/baseline.js';
import { folderWith, ROOT } from '../support/cli.js';
import { bytes } from '../support/dissect.js';
import { pcap } from '../support/packets.js';
import { BAD, bad, check, checked, GOOD, good, PLUGIN } from './inputs.js';

/** Its digests were worked out with Python's hashlib. */
const FROZEN = readFileSync(join(ROOT, 'test/fixtures/baseline-v1.json'), 'utf8');
const FILES = {
  's/b.pcap': pcap([bad('one'), good(), bad('two'), bad('one')]),
  's/a.pcap': pcap([]),
};
const USE = ['--baseline', 'b.json'];
const UPDATE = [...USE, '--update-baseline'];

function withBaseline(changes = {}) {
  return folderWith({ ...FILES, 'b.json': FROZEN, ...changes });
}

test('format version 1 is written as frozen, and as its schema says', async () => {
  const { status, file } = await check(['s', ...UPDATE], { files: FILES });
  expect([status, file('b.json').toString()]).toEqual([0, FROZEN]);
  const schema = JSON.parse(readFileSync(join(ROOT, 'schemas/baseline.schema.json'), 'utf8'));
  expect(new Ajv().validate(schema, JSON.parse(FROZEN))).toBe(true);
});

test('format version 1 accepts its findings from any folder, wherever the packets have moved', async () => {
  const cwd = withBaseline({
    's/b.pcap': pcap([good('new'), bad('two'), bad('one'), good(), bad('one')]),
  });
  const report = await checked(['.', '--baseline', '../b.json'], { cwd: join(cwd, 's') });
  expect(report).toMatchObject({ exit: 0, summary: { accepted: 4, failed: 0 }, stale: [] });
});

test('a new fault hides behind neither a mended one nor its twin', async () => {
  const cwd = withBaseline({ 's/b.pcap': pcap([bad('one'), bad('new'), bad('one'), bad('one')]) });
  const { exit, samples, stale } = await checked(['s', ...USE], { cwd });
  expect([exit, samples[1].findings.map(({ index }) => index)]).toEqual([1, [2, 4]]);
  expect(stale).toEqual([{ file: 's/b.pcap', rule: 'udp.checksum', count: 1 }]);
});

test('a cut capture stays accepted when packets come before the cut', async () => {
  const cut = (count) => pcap(Array(count).fill(good())).subarray(0, -3);
  const { cwd } = await check(['a.pcap', ...UPDATE], { files: { 'a.pcap': cut(2) } });
  writeFileSync(join(cwd, 'a.pcap'), cut(30));
  expect((await check(['a.pcap', ...USE], { cwd })).status).toBe(0);
});

test('stale entries are reported without failing, and an update removes only them', async () => {
  const cwd = withBaseline({ 'c.pcap': GOOD });
  rmSync(join(cwd, 's/a.pcap'));
  const { status, stdout } = await check(['c.pcap', ...USE], { cwd });
  expect([status, stdout]).toEqual([
    0,
    expect.stringMatching(/1 stale finding.*\n.*s\/a.pcap: capture.empty/),
  ]);
  const { findings } = JSON.parse((await check(['c.pcap', ...UPDATE], { cwd })).file('b.json'));
  expect(findings).toEqual({ 's/b.pcap': JSON.parse(FROZEN).findings['s/b.pcap'] });
});

test('an update keeps the entries of a sample that it cannot read', async () => {
  const { status, file } = await check(['s', ...UPDATE], { cwd: withBaseline({ 's/b.pcap': '' }) });
  expect([status, file('b.json').toString()]).toEqual([2, FROZEN]);
});

test('masked bytes reach neither a digest nor a report', async () => {
  const files = {
    'p.mjs': PLUGIN,
    's/a.bin': bytes('a5c701'),
    's/b.bin': bytes('a5c801'),
    's/c.bin': bytes('a5c802'),
  };
  const { findings } = JSON.parse(
    (await check(['s', '--plugin', './p.mjs', ...UPDATE], { files })).file('b.json'),
  );
  expect(findings['s/a.bin']).toEqual(findings['s/b.bin']);
  expect(findings['s/c.bin']).not.toEqual(findings['s/b.bin']);
  expect((await check(['s/a.bin', '--plugin', './p.mjs'], { files })).stdout).toMatch(/Wrong\.\n/);
});

test.each([
  [['--update-baseline'], 'needs --baseline'],
  [USE, 'Make it with --update-baseline'],
  [[...UPDATE, '--reveal'], '--reveal cannot be used'],
  [['--baseline', 'no/b.json', '--update-baseline'], 'cannot write no/b.json'],
])('%j is status 2', async (args, message) => {
  const { status, stderr } = await check(['a.pcap', ...args], { files: { 'a.pcap': BAD } });
  expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
});

test.each([
  ['{"version": 1, "findings": {},}', 'plain JSON'],
  ['{"name": "package"}', 'not a baseline'],
  ['{"version": 2, "findings": 0}', 'Upgrade dissect'],
  ['{\n<<<<<<< HEAD\n', 'line 2, column 1: a merge conflict'],
  ['{"version": 1, "findings": {"a": {"r": {"d": 0}}}}', 'a count must be 1 or more'],
])('%s is neither used nor overwritten', (content, message) => {
  const path = join(folderWith({ 'b.json': content }), 'b.json');
  expect(() => new Baseline(path, true)).toThrow(message);
});

test('unrecognized bytes are accepted, but no others in their place', async () => {
  const { cwd } = await check(['s', ...UPDATE], { files: { 's/a.hex': 'de ad be ef 99' } });
  expect((await check(['s', ...USE], { cwd })).status).toBe(0);
  writeFileSync(join(cwd, 's/a.hex'), 'de ad be ef 98');
  expect((await check(['s', ...USE], { cwd })).status).toBe(1);
});
