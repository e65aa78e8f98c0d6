/** The repair itself, in this process, with a small protocol that exercises each kind of fix. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Destination, openOriginal, repair, report } from '../../src/fix/index.js';
import { PLAIN } from '../../src/output/palette.js';
import { defineDissector, defineFields, defineRules } from '../../src/plugin-api.js';
import { setupOf } from '../../src/run/library.js';
import { chunk, data, fmt, le, put, unpadded, wav } from '../riff/build.js';
import { folderWith } from '../support/cli.js';
import { bytes, mutated } from '../support/dissect.js';
import { connection, ethernet, ip, pcap, udp, udpSegment } from '../support/packets.js';

const F = defineFields('toy', { kind: 'Kind', word: 'Word' });
const R = defineRules('toy', { word: { severity: 'error', title: 'It is good', explanation: '' } });

function checkWord(c, good = 'good') {
  const offset = c.position;
  const word = c.text(F.word, 4);
  if (word !== good) c.fail(R.word, { offset, length: 4, fix: Buffer.from(good), message: 'No.' });
}

/** A letter, and a word that should be "good". */
const toy = defineDissector({
  name: 'toy',
  title: 'Toy',
  fields: [F],
  rules: [R],
  dissect(c) {
    const kind = c.text(F.kind, 1);
    if (kind === 'S') c.mask(c.position, 4);
    if (kind === 'I') c.fail(R.word, { fix: Buffer.from('!'), message: 'Too short.' });
    if (kind === 'Z') {
      c.inBuffer({ kind: 'inflated', label: 'Output', bytes: Buffer.from('evil') }, checkWord);
    }
    checkWord(c, kind === 'F' && c.hasText(c.position, 'good') ? 'flip' : 'good');
  },
});

const plain = setupOf({});
const asToy = setupOf({ plugins: [toy], as: 'toy' });
const toyOnPort = setupOf({
  plugins: [toy],
  decodeAs: ['tcp.port==61002,toy', 'udp.port==61002,toy'],
});

async function fix(content, setup = plain, folder = folderWith({ in: content })) {
  const original = openOriginal(join(folder, 'in'));
  try {
    const destination = new Destination(join(folder, 'out'), original.stats);
    const outcome = await repair(original, destination, { setup, read: {} });
    let text = '';
    report({ write: (part) => (text += part) }, { palette: PLAIN, columns: 500 }, outcome, 'out');
    return { out: readFileSync(join(folder, 'out')), text, outcome };
  } finally {
    original.close();
  }
}

describe('files', () => {
  const good = wav(fmt(), data());

  test('placeholders are filled in, one round after another', async () => {
    const file = wav(fmt({ tag: 3, bits: 32 }), chunk('fact', le(4, 10)), data());
    const piped = put(
      put(put(file, 4, le(4, 0x7ffff030)), 44, le(4, 0xffffe00)),
      52,
      le(4, 0x7ffff000),
    );
    expect((await fix(piped)).out).toEqual(file);
  });

  test('pad bytes are inserted, and every size around them follows', async () => {
    const build = (make) =>
      wav(
        fmt({ channels: 1, bits: 8 }),
        make('LIST', 'INFO', make('INAM', 'abc'), make('IART', 'ab')),
        make('note', 'x'),
        make('data', 'odd'),
      );
    const { out, text } = await fix(build(unpadded));
    expect(out).toEqual(build(chunk));
    expect(text).toContain('No finding remains.');
  });

  test('a file too large to hold is patched through the window', async () => {
    const audio = chunk('data', Buffer.alloc(17 * 2 ** 20, 0x81));
    const { out } = await fix(wav(fmt({ byteRate: 1 }), unpadded('note', 'abc'), audio));
    expect(out.equals(wav(fmt(), chunk('note', 'abc'), audio))).toBe(true);
  });

  test('a second run finds nothing more to change', async () => {
    const seeds = [good, wav(fmt(), chunk('LIST', 'INFO', chunk('INAM', 'abc')), data(8))];
    const asWav = setupOf({ as: 'wav' });
    const damaged = mutated(seeds).filter((file) => file.length > 40);
    await fc.assert(
      fc.asyncProperty(damaged, async (file) => {
        const { out, outcome } = await fix(file, asWav);
        expect(outcome.settled).toBe(true);
        expect((await fix(out, asWav)).out).toEqual(out);
      }),
      { numRuns: 40 },
    );
  });

  test('hex text keeps its layout and its encoding', async () => {
    const spell = (file) =>
      `\ufeff${file.toString('hex').toUpperCase().replace(/../g, '$& ').replace(/.{48}/g, '$&\r\n')}`;
    const { out } = await fix(Buffer.from(spell(wav(fmt({ byteRate: 64000 }), data())), 'utf16le'));
    expect(out.toString('utf16le')).toBe(spell(good));
  });
});

describe('captures', () => {
  const good = udp('0102030405');
  const bad = put(put(good, 24, '\0\x01'), 40, '\0\x01');

  test('only the checksums change, and the user is warned', async () => {
    const { out, text } = await fix(pcap([good, bad, good]));
    expect(out).toEqual(pcap([good, good, good]));
    expect(text).toContain('record 2: udp.checksum at 0x28 (file offset 0x8f): 00 01 → ');
    expect(text).toContain('does not bring damaged data back');
  });

  test('a sum that was wrong only because of a damaged inner one is left alone', async () => {
    const vxlan = (frame) =>
      ethernet(ip(17, udpSegment(bytes('08000000 00000100', frame), { to: 4789 })));
    const { out, text } = await fix(pcap([put(vxlan(good), 50 + 40, '\0\x01')]));
    expect(out).toEqual(pcap([vxlan(good)]));
    expect(text).toContain('with 1 change.');
  });

  test('a fix in a reassembled message goes to its packets, whose sums follow', async () => {
    const talk = (message) => {
      const tcp = connection();
      return pcap([tcp.open(), tcp.client(Buffer.from(message), 3), tcp.close()]);
    };
    expect((await fix(talk('PevilPgoodPfoul'), toyOnPort)).out).toEqual(talk('PgoodPgoodPgood'));
  });

  test('more changes than are held in memory', async () => {
    const { out, text } = await fix(pcap(Array(2500).fill(bad)));
    expect(out.equals(pcap(Array(2500).fill(good)))).toBe(true);
    expect(text).toContain('with 5000 changes. No finding remains.');
  });

  test('a packet is never made longer', async () => {
    const capture = pcap([udp(Buffer.from('Igood'))]);
    const { out, text } = await fix(capture, toyOnPort);
    expect(out).toEqual(capture);
    expect(text).toContain('Not repaired: it would change the length of a captured packet.');
  });

  test('a gzipped capture is packed again', async () => {
    const { out } = await fix(gzipSync(pcap([bad, good])));
    expect(gunzipSync(out)).toEqual(pcap([good, good]));
  });

  test('a damaged gzip around a capture is refused, and leaves no file', async () => {
    const packed = gzipSync(pcap([bad, good]));
    const folder = folderWith({ in: put(packed, packed.length - 8, 'oops') });
    await expect(fix(undefined, plain, folder)).rejects.toThrow('--from raw');
    expect(readdirSync(folder)).toEqual(['in']);
  });
});

describe('what is said', () => {
  const binary = (text) => Buffer.from(`${text}\0`);

  test('masked bytes stay masked', async () => {
    const { out, text } = await fix(binary('Sevil'), asToy);
    expect(out).toEqual(binary('Sgood'));
    expect(text).toContain('toy.word at 0x01: ** ** ** ** → ** ** ** **');
  });

  test('a fix in inflated bytes cannot be written', async () => {
    expect((await fix(binary('Zgood'), asToy)).text).toContain(
      'Not repaired: it lies in inflated bytes',
    );
  });

  test('fixes that undo each other end at the limit', async () => {
    expect((await fix(binary('Fgood'), asToy)).text).toContain('limit of 32 rounds');
  });
});
