import { expect, test } from 'vitest';
import { lines, readLog, timedLog } from './support.js';

async function notes(text) {
  return (await readLog(text)).checks.filter((check) => check.rule === 'can.overridden');
}

const byte = (value) => (value & 0xff).toString(16).padStart(2, '0');

/** An id every 100 ms with the data that `dataOf` gives, and extra frames among them. */
function periodic(count, dataOf, ...extra) {
  const frames = Array.from({ length: count }, (_, i) => [i / 10 + (i % 3) / 1e3, dataOf(i)]);
  const sorted = [...frames, ...extra].sort((a, b) => a[0] - b[0]);
  return timedLog(sorted.map(([time, data]) => [time, `436#${data}`]));
}

test.each([0.03, 0.13, 0.15, 0.25, 0.599])('an extra frame at %d s is noticed', async (time) => {
  expect(await notes(periodic(9, () => '00', [time, '04']))).toMatchObject([
    { cause: 'off-schedule', severity: 'note' },
  ]);
});

test('the note names the frame and the period, also beside a counter', async () => {
  const [note] = await notes(periodic(30, (i) => `00${byte(i)}`, [2.04, '0414']));
  expect(note.message).toMatch(/^Frame 22 set 0x436 to 04 14, .* every 100 ms/);
});

test('sending it again, at once or later, is one note', async () => {
  const extra = [0.52, 0.53, 0.54, 0.75].map((time) => [time, '04']);
  expect(await notes(periodic(12, () => '00', ...extra))).toHaveLength(1);
});

test.each([
  ['a counter', periodic(40, byte)],
  ['a counter in an extra frame', periodic(20, (i) => byte(i > 9 ? i + 1 : i), [0.95, '0a'])],
  ['a blip on schedule', periodic(9, (i) => (i === 5 ? '04' : '00'))],
  ['a blip in the second frame', periodic(9, (i) => (i === 1 ? '04' : '00'))],
  ['a change that stays', periodic(9, (i) => (i > 4 ? '04' : '00'), [0.45, '04'])],
  ['multiplexing', periodic(20, (i) => byte(i % 2))],
  [
    'a blip after a lost frame',
    timedLog([0, 0.2, 0.3, 0.4, 0.5].map((time) => [time, time === 0.3 ? '436#04' : '436#00'])),
  ],
  ['two buses', lines('can0 436#00', 'can1 436#04', 'can0 436#00', 'can0 436#00')],
])('%s raises nothing', async (_, text) => {
  expect(await notes(text)).toEqual([]);
});

test.each([
  ['0400', 1],
  ['0040', 1],
  ['0404', 0],
  ['0440', 0],
  ['0123', 0],
  ['012322', 0],
])('without times, the values %s give %d', async (values, count) => {
  expect(await notes(lines(...[...values].map((value) => `[436] 0${value}`)))).toHaveLength(count);
});

test('jitter of a tenth of the period neither hides an extra frame nor feigns one', async () => {
  const times = Array.from({ length: 30 }, (_, i) => i / 10 + (i % 2) * 0.012);
  const frames = (odd) => times.map((time, i) => [time, i === odd ? '436#04' : '436#00']);
  expect(await notes(timedLog(frames(20)))).toEqual([]);
  expect(await notes(timedLog(frames().toSpliced(21, 0, [2.05, '436#04'])))).toHaveLength(1);
});

test('without times, the other ids of a busy bus tell a blip from an extra frame', async () => {
  const others = ['100#00', '200#00', '300#00', '400#00', '500#00'];
  const cycles = (odd) =>
    [0, 1, 2, 3, 4, 5].flatMap((i) => [`436#0${i === odd ? 4 : 0}`, ...others]);
  for (const odd of [1, 3]) expect(await notes(lines(...cycles(odd)))).toEqual([]);
  for (const at of [3, 21]) {
    expect(await notes(lines(...cycles().toSpliced(at, 0, '436#04')))).toHaveLength(1);
  }
});
