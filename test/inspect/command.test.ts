import { expect, test } from 'vitest';
import { cli, sample } from '../support/cli.js';
import { connection, pcap, udp } from '../support/packets.js';

const SENSOR = sample('layout/sensor.hex').toString();
const tcp = connection();
const FRAMES = SENSOR.trim().split('\n');

test.each([
  ['records', SENSOR, ['--split', 'line']],
  ['a part', `01 02 03 ${FRAMES[3]} 04`, ['--at', '0x3', '--length', '16']],
  ['datagrams', pcap(FRAMES.map((frame) => udp(frame))), []],
  ['a stream', pcap([tcp.open(), FRAMES.map((frame) => tcp.client(frame)), tcp.close()]), []],
  ['text that is not hex', '$GPGLL,4916.45,N,12311.12,W,225444,A*31\r\n', []],
])('the command that it prints for %s passes on the same input', (_, input, args) => {
  const files = { input };
  const { command } = JSON.parse(cli(['inspect', 'input', '--json', ...args], { files }).stdout);
  const words = command.match(/'[^']*'|\S+/g).map((word) => word.replaceAll("'", ''));
  const { stdout } = cli([...words.slice(1), '--json'], { files });
  const checks = stdout
    .trim()
    .split('\n')
    .flatMap((line) => JSON.parse(line).checks);
  expect(checks.filter(({ status }) => status !== 'pass')).toEqual([]);
  expect(checks.map(({ rule }) => rule)).toContain('layout.checksum');
});

test('the report fits 80 columns but for the command, and says when evidence is weak', () => {
  const { stdout, status } = cli(['inspect'], { stdin: '28 94 AA 62 02 00 00 25' });
  expect(status).toBe(0);
  expect(stdout).toMatch(/CRC-8\/MAXIM-DOW +7 +bytes 0 to 6 +weak/);
  expect(stdout.split('\n').filter((line) => line.length > 80)).toEqual([]);
});

test('a slip in hex is pointed out', () => {
  const { stdout } = cli(['inspect'], { stdin: '01 02 0g 04 05 06' });
  expect(stdout).toContain('line 1, column 8');
});

test.each([
  [['--at', '2'], 'only 2 bytes'],
  [['--length', '0'], 'from 1 up'],
])('%s is refused', (args, words) => {
  const { status, stderr } = cli(['inspect', ...args], { stdin: '01 02' });
  expect([status, stderr]).toEqual([2, expect.stringContaining(words)]);
});
