/** Node's zlib is the independent judge: we accept what it accepts, and with the same output. */
import fc from 'fast-check';
import * as zlib from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { FAILURES_ONLY } from '../../src/core/recorder.js';
import { Session } from '../../src/core/session.js';
import { inputOf, setupOf } from '../../src/run/library.js';
import { folderWith } from '../support/cli.js';
import { dissecting, mutated, survivesDamage } from '../support/dissect.js';
import { contents, noise, prose, rawStreams, settings } from './streams.js';

const numRuns = Number(process.env.DEFLATE_RUNS ?? 150);

/** What each of zlib's messages is called here. */
const RULES = {
  'invalid block type': 'deflate.btype',
  'invalid stored block lengths': 'deflate.nlen',
  'too many length or distance symbols': 'deflate.code_count',
  'invalid code lengths set': 'deflate.code_lengths',
  'invalid literal/lengths set': 'deflate.code_lengths',
  'invalid distances set': 'deflate.code_lengths',
  'invalid code -- missing end-of-block': 'deflate.code_lengths',
  'invalid bit length repeat': 'deflate.repeat',
  'invalid literal/length code': 'deflate.symbol',
  'invalid distance code': 'deflate.symbol',
  'invalid distance too far back': 'deflate.distance',
};

function inflating(as, options = {}) {
  const setup = setupOf({ as, options });
  return (input) => {
    const pieces = [];
    const extract = { name: 'deflate.output', write: (bytes) => pieces.push(bytes) };
    const recording = { ...FAILURES_ONLY, fields: new Set([extract.name]), extract };
    const { checks } = new Session(setup, 'test', recording).dissect(inputOf(input, {}));
    const errors = checks.filter((check) => check.severity === 'error');
    return { output: Buffer.concat(pieces), errors: errors.map((check) => check.rule.id) };
  };
}

function expectOutput(result, content) {
  expect(result.errors).toEqual([]);
  expect(result.output.equals(content)).toBe(true);
}

/** Returns zlib's message if it refuses the input, after checking that we do too. */
function expectSameVerdict(result, inflate) {
  let content;
  try {
    content = inflate();
  } catch (error) {
    expect(result.errors).not.toEqual([]);
    expect(result.errors).not.toContain('dissector.crash');
    return error.message;
  }
  expectOutput(result, content);
}

const raw = inflating('deflate');

describe.each([
  ['deflate', zlib.deflateRawSync],
  ['zlib', zlib.deflateSync],
  ['gzip', zlib.gzipSync],
])('%s', (name, compress) => {
  const inflate = inflating(name);

  it('gives back the content at every level, strategy and window', () => {
    const roundTrip = (content, options) =>
      expectOutput(inflate(compress(content, options)), content);
    fc.assert(fc.property(contents, settings, roundTrip), { numRuns });
  });

  it('reads content larger than its own buffers', () => {
    const content = Buffer.concat([prose(400_000), noise(150_000), Buffer.alloc(600_000, 'abc')]);
    for (const level of [0, 1, 6]) expectOutput(inflate(compress(content, { level })), content);
  });

  it('keeps its promises on damaged input, with every symbol shown', () => {
    const seeds = [0, 6].map((level) => compress(prose(150), { level }));
    survivesDamage(
      [...seeds, compress('hello hello')],
      { as: name, options: { symbols: true } },
      numRuns,
    );
  });
});

it('reads streams with flush markers', () => {
  const same = (stream) => expectOutput(raw(stream), zlib.inflateRawSync(stream));
  fc.assert(fc.property(rawStreams, same), { numRuns });
});

it('gives the output so far of a stream that is cut or only flushed', () => {
  const flushes = fc.constantFrom(1, 2, 3, 4, 5);
  const same = (content, options, finishFlush, lost) => {
    const flushed = zlib.deflateRawSync(content, { ...options, finishFlush });
    const stream = flushed.subarray(0, Math.max(0, flushed.length - lost));
    const expected = zlib.inflateRawSync(stream, { finishFlush: zlib.constants.Z_SYNC_FLUSH });
    expect(raw(stream).output.equals(expected)).toBe(true);
  };
  fc.assert(fc.property(contents, settings, flushes, fc.nat(20), same), { numRuns });
});

it('names the same fault as zlib in a stream with a flipped bit', () => {
  const same = (stream, place, early) => {
    const bit = place % (Math.min(stream.length, early ? 40 : Infinity) * 8);
    const damaged = Buffer.from(stream);
    damaged[bit >> 3] ^= 1 << (bit & 7);
    const result = raw(damaged);
    const message = expectSameVerdict(result, () => zlib.inflateRawSync(damaged));
    if (message in RULES) expect(result.errors[0]).toBe(RULES[message]);
  };
  fc.assert(fc.property(rawStreams, fc.nat(), fc.boolean(), same), { numRuns: numRuns * 4 });
});

it('accepts a damaged zlib stream exactly when zlib does', () => {
  const inflate = inflating('zlib');
  const seeds = [0, 1, 9].map((level) => zlib.deflateSync(prose(120), { level }));
  const same = (stream) => {
    fc.pre(stream.length > 1 && (stream[1] & 0x20) === 0);
    expectSameVerdict(inflate(stream), () => zlib.inflateSync(stream));
  };
  fc.assert(fc.property(mutated(seeds), same), { numRuns: numRuns * 2 });
});

it.each([
  ['deflate', zlib.deflateRawSync],
  ['zlib', zlib.deflateSync],
])('uses the last 32 KiB of a long dictionary for %s', (name, compress) => {
  const dictionary = noise(50_000);
  const content = dictionary.subarray(20_000, 21_000);
  const stream = compress(content, { dictionary });
  expect(stream.length).toBeLessThan(100);
  const path = `${folderWith({ dictionary })}/dictionary`;
  expectOutput(inflating(name, { dictionary: path })(stream), content);
});

it('shows symbols that spell the content', () => {
  const dissect = dissecting({ as: 'deflate', options: { symbols: true } });
  const same = (length, seed, options) => {
    const content = prose(length, seed);
    const blocks = dissect(zlib.deflateRawSync(content, options)).fields('deflate.block');
    const spelt = [];
    for (const { name, value } of blocks.flatMap((block) => block.fields)) {
      if (name === 'deflate.literal') spelt.push(value);
      if (name === 'deflate.stored') spelt.push(...Buffer.from(value, 'hex'));
      if (name !== 'deflate.match') continue;
      for (let i = 0; i < value.length; i++) spelt.push(spelt.at(-value.distance));
    }
    expect(Buffer.from(spelt).equals(content)).toBe(true);
  };
  fc.assert(fc.property(fc.nat(900), fc.nat(), settings, same), { numRuns: 30 });
});
