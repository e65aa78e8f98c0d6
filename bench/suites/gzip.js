/** `check` on a large gzip of text, on a bomb, and on floods of tiny members and blocks. */
import { createWriteStream, writeFileSync } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { createGzip, gzipSync } from 'node:zlib';
import { DISSECT, input, installed, measure, report, seeded } from '../tools.js';

/** Lines of made-up words, a few of them common and most rare, as in prose. */
function* text(bytes) {
  const random = seeded();
  const letter = () => 'eeettaaooiinnsshrdlcumwfgypbvk'[random() % 30];
  const words = Array.from({ length: 20_000 }, () =>
    Array.from({ length: 2 + (random() % 8) }, letter).join(''),
  );
  const word = () => words[Math.floor(words.length ** (random() / 2 ** 32)) - 1];
  for (let made = 0; made < bytes;) {
    let piece = '';
    while (piece.length < 1e6) piece += `${Array.from({ length: 12 }, word).join(' ')}.\n`;
    made += piece.length;
    yield piece;
  }
}

function repeated(bytes, count) {
  return Buffer.alloc(bytes.length * count, bytes);
}

function flushMarkers(count) {
  const empty = gzipSync('');
  const markers = repeated(Buffer.from('000000ffff', 'hex'), count);
  return Buffer.concat([empty.subarray(0, 10), markers, empty.subarray(10)]);
}

const writing = (make) => (path) => writeFileSync(path, make());

const CASES = [
  {
    what: 'a gzip of 200 MB of text',
    file: 'text-200mb.gz',
    make: (path) => pipeline(text(200e6), createGzip(), createWriteStream(path)),
    goal: 'at most twice gzip -t; under 200 MB',
  },
  {
    what: 'a 4 MB gzip of 4 GiB of zeros',
    file: 'zeros-4gib.gz',
    make: writing(() => repeated(gzipSync(Buffer.alloc(2 ** 26)), 64)),
    goal: 'under 200 MB',
    alone: true,
  },
  {
    what: 'a gzip of 500,000 members',
    file: 'members.gz',
    make: writing(() => repeated(gzipSync('one line of a log\n'), 500_000)),
  },
  {
    what: 'a gzip of 5,000,000 empty blocks',
    file: 'blocks.gz',
    make: writing(() => flushMarkers(5_000_000)),
  },
];

export default async function gzipSuite() {
  for (const { what, file, make, goal = '', alone } of CASES) {
    const path = await input(file, make);
    const ours = measure(`${DISSECT} check "${path}"`);
    const peer = !alone &&
      installed('gzip') && {
        name: 'gzip -t',
        ...measure(`gzip -t "${path}"`),
      };
    report(`check, ${what}`, ours, peer, goal);
  }
}
