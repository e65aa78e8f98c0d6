import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import sensor from '../../examples/sensor-plugin.mjs';
import { cli, ROOT } from '../support/cli.js';
import { testDissector } from '../support/dissect.js';
import { pcap, udp } from '../support/packets.js';

const source = readFileSync(join(ROOT, 'examples/sensor-plugin.mjs'));
const REPORT = '53 4e 08 00 2a 08 66 51';

test('the example plugin passes the tester', () => {
  testDissector('sensor', {
    plugins: [sensor],
    examples: [
      { bytes: REPORT },
      { bytes: '53 4e 08 00 2a 08 66 00', fails: ['sensor.xor'] },
      { bytes: '53 4e 07 00 2a 08 66', fails: ['sensor.length'] },
      { bytes: REPORT, options: { 'sensor-max': 20 }, fails: ['sensor.range'] },
    ],
  });
});

test('a plugin in a folder with no node_modules adds a dissector, rules and an option', () => {
  const files = { 'mine.mjs': source, 'a.pcap': pcap([udp(REPORT, { to: 7777 })]) };
  const run = (...args) => cli([...args, '--plugin', './mine.mjs'], { files });
  expect(run('a.pcap').stdout).toContain('21.5 °C');
  expect(run('check', 'a.pcap').status).toBe(0);
  expect(run('check', 'a.pcap', '--sensor-max', '20', '--fail-on', 'warning').status).toBe(1);
  expect(run('explain', 'sensor.xor').stdout).toContain('XOR of all');
  expect(run('--help').stdout).toContain('--sensor-max');
});

test('a plugin may be a package that only import can load', () => {
  const manifest = JSON.stringify({ type: 'module', exports: { '.': { import: './main.js' } } });
  const files = { 'node_modules/mine/package.json': manifest, 'node_modules/mine/main.js': source };
  expect(cli(['--plugin', 'mine', '-e', 'sensor.id'], { files, stdin: REPORT }).stdout).toBe(
    '42\n',
  );
});

test.each([
  ['export default 3', 'default export'],
  ['export default (', 'SyntaxError'],
])('the plugin "%s" is refused in one line', (text, message) => {
  const { status, stderr } = cli(['--plugin', 'bad.mjs'], { files: { 'bad.mjs': text } });
  expect(status).toBe(2);
  expect(stderr).toMatch(new RegExp(`^dissect: cannot load the plugin bad.mjs: .*${message}.*\n$`));
});

test('the library example checks what pcap-parser reads', () => {
  const args = ['examples/pcap-parser.mjs', 'samples/network/broken-checksums.pcap'];
  const printed = execFileSync(process.execPath, args, {
    cwd: ROOT,
    encoding: 'utf8',
    stdio: 'pipe',
  });
  expect(printed.match(/^\d: [\w.]+/gm)).toEqual([
    '2: udp.checksum',
    '3: udp.checksum',
    '4: ip.checksum',
  ]);
});
