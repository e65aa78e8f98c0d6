import Ajv from 'ajv';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { CONFIG_KEYS, ConfigFile, OVERRIDE_KEYS } from '../../src/gate/config.js';
import { createRegistry } from '../../src/run/registry.js';
import { folderWith, ROOT } from '../support/cli.js';
import { bytes } from '../support/dissect.js';
import { pcap } from '../support/packets.js';
import { BAD, check, checked, config, GOOD, good, PLUGIN, spaced } from './inputs.js';

const SCHEMA = JSON.parse(readFileSync(join(ROOT, 'schemas/config.schema.json'), 'utf8'));
const FROZEN = readFileSync(join(ROOT, 'test/fixtures/config-v1.json'), 'utf8');

async function load(content) {
  const folder = folderWith({ 'c.json': content });
  return {
    folder,
    ...(await new ConfigFile(join(folder, 'c.json')).resolve(createRegistry(), {})),
  };
}

test('a config of format version 1 keeps its meaning', async () => {
  const cwd = folderWith({
    'dissect.config.json': FROZEN,
    'probe.mjs': PLUGIN,
    'message.txt': 'From the file.',
    'baseline.json': '{ "version": 1, "findings": {} }',
    's/a.pcap': BAD,
    's/legacy/b.pcap': BAD,
    's/port.pcap': pcap([good('abc', { to: 7000 }), good('x', { to: 23 })]),
    's/frames.hex': '00 00 07\n00 00 08\n',
    's/scratch/c.pcap': BAD,
  });
  const { found, summary, samples } = await checked(['.'], { cwd: join(cwd, 's') });
  expect(found).toEqual({
    'a.pcap': ['udp.checksum warning ×1'],
    'frames.hex': ['probe.last error ×1'],
    'legacy/b.pcap': ['gate.require error ×1'],
    'port.pcap': ['probe.last error ×1', 'gate.forbid error ×1'],
  });
  expect(samples.map(({ status }) => status)).toEqual(['fail', 'fail', 'fail', 'fail']);
  expect(samples[1].findings[0]).toMatchObject({ line: 2, message: 'From the file.' });
  expect(summary).toMatchObject({ ignored: 1, off: 1 });
});

test('the published schema has the keys that are read, and accepts the frozen config', () => {
  expect(Object.keys(SCHEMA.properties).sort()).toEqual(CONFIG_KEYS.toSorted());
  expect(Object.keys(SCHEMA.definitions.override.properties).sort()).toEqual(
    OVERRIDE_KEYS.toSorted(),
  );
  const valid = new Ajv().compile(SCHEMA);
  expect(valid(JSON.parse(FROZEN))).toBe(true);
  expect(valid({ rules: { 'udp.checksum': 'warn' } })).toBe(false);
});

test('the command line wins over the config', async () => {
  const settings = { plugins: ['./p.mjs'], as: 'udp', options: { 'probe-last': 1 } };
  const files = { 'a.bin': bytes('000002'), 'p.mjs': PLUGIN, ...config(settings) };
  expect(
    (await check(['a.bin', '--plugin', './p.mjs', '--as', 'probe', '--probe-last', '2'], { files }))
      .status,
  ).toBe(0);
});

test('--config names another file, and --no-config none', async () => {
  const files = {
    'a.pcap': BAD,
    'ci/c.json': '{"rules": {"udp.checksum": "note"}}',
    ...config({ ignore: '*' }),
  };
  expect((await checked(['a.pcap', '--config', 'ci/c.json'], { files })).found['a.pcap']).toEqual([
    'udp.checksum note ×1',
  ]);
  expect((await check(['--no-config', 'a.pcap'], { files })).status).toBe(1);
});

test.each([
  ['warning', [], 0],
  ['warning', ['--fail-on', 'warning'], 1],
  ['note', ['--fail-on', 'warning'], 0],
  ['note', ['--fail-on', 'note'], 1],
  ['error', ['--fail-on', 'never'], 0],
])('a finding of severity %s with %j is status %i', async (level, args, status) => {
  const files = { 'a.pcap': BAD, ...config({ rules: { 'udp.checksum': level } }) };
  expect((await check(['a.pcap', ...args], { files })).status).toBe(status);
});

test('--strict fails on unverified checks', async () => {
  const cwd = folderWith({ 'a.pcap': pcap([good('x'.repeat(99))], { snapLength: 60 }) });
  expect(await checked(['a.pcap'], { cwd })).toMatchObject({ exit: 0, summary: { failed: 0 } });
  const strict = await checked(['a.pcap', '--strict'], { cwd });
  expect(strict.exit).toBe(1);
  expect(strict.samples[0].findings).toContainEqual(
    expect.objectContaining({ rule: 'udp.checksum', status: 'unverified' }),
  );
  writeFileSync(
    join(cwd, 'dissect.config.json'),
    '{"rules": {"udp.checksum": "off", "data.truncated": "off"}}',
  );
  expect((await check(['a.pcap', '--strict'], { cwd })).status).toBe(0);
});

test('--require holds for each sample, and --forbid for each record', async () => {
  const files = { 's/a.pcap': GOOD, 's/b.hex': spaced(good('x', { to: 23 })) };
  const args = [
    's',
    '--require',
    'udp',
    '--require',
    'udp.port == 23',
    '--forbid',
    'len(udp.payload) < 2',
  ];
  expect((await checked(args, { files })).found).toEqual({
    's/a.pcap': ['gate.require error ×1'],
    's/b.hex': ['gate.forbid error ×1'],
  });
});

describe('reading', () => {
  test.each([
    ['{\n "rule": {}}', 'line 2, column 2: no key is named "rule". Did you mean "rules"?'],
    ['{"rules": {\n\n"udp.cheksum": "off"}}', /line 3.*Did you mean "udp.checksum"/],
    ['{"rules": {"udp.checksum": "warn"}}', 'Did you mean "warning"?'],
    ['{"rules": []}', '"rules" must be an object'],
    ['{"fail-on": "note"}', 'Did you mean "failOn"?'],
    ['{"strict": "yes"}', 'must be true or false'],
    ['{"ignore": [1]}', 'an item of "ignore" must be text'],
    ['{"ignore": "a", "ignore": "b"}', 'given twice'],
    ['{"overrides": [{"rules": {}}]}', 'needs "files"'],
    ['{"overrides": [{"files": "none",\n"forbid": "udp.prot"}]}', /line 2.*"udp.port"/],
    ['{"decodeAs": ["udp.port==1,upd"]}', /column 15.*"udp"/],
    ['{"as": "upd"}', /column 8.*"udp"/],
    ['{"options": {"dcb": "a"}}', 'Did you mean "dbc"?'],
    ['{"version": 2, "new": 1}', 'format version 2, and this release reads up to 1'],
    ['{"strict": true\n"as": "udp"}', 'line 2, column 1: expected ","'],
    ["{'strict': true}", 'double quotes'],
    ['', 'line 1, column 1: expected a value'],
    ['['.repeat(99999), 'nests too deep'],
  ])('refuses mistake %#', (content, message) => expect(load(content)).rejects.toThrow(message));

  test('takes comments, a last comma, and UTF-16 with Windows line ends', async () => {
    const { settings } = await load(
      Buffer.from('\ufeff// Why\r\n{ "strict": true, }\r\n', 'utf16le'),
    );
    expect(settings.strict).toBe(true);
  });

  test.each([
    ['*.pcap', 'a/b/c.pcap', true],
    ['b', 'a/b/c.pcap', true],
    ['b/', 'a/b/c.pcap', true],
    ['/b', 'a/b/c.pcap', false],
    ['./a/b', 'a/b/c.pcap', true],
    ['a/*.pcap', 'a/b/c.pcap', false],
    ['a/**', 'a/b/c.pcap', true],
    ['**/c.*', '../up/c.pcap', true],
    [['a', '!c.pcap'], 'a/b/c.pcap', false],
  ])('the pattern %j on %s is %s', async (ignore, path, expected) => {
    const { ignores, folder } = await load(JSON.stringify({ ignore }));
    expect(ignores(join(folder, path))).toBe(expected);
  });
});

test('an override whose filters met no sample is named', async () => {
  const overrides = [
    { files: 's/legcy/**', forbid: 'udp' },
    { files: '*.pcap', require: 'udp' },
  ];
  const files = { 's/legacy/a.pcap': GOOD, ...config({ overrides }) };
  const { stdout } = await check(['s'], { files });
  expect(stdout.match(/override for \S+/g)).toEqual(['override for s/legcy/**,']);
});
