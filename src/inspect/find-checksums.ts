/** Tries every model at every likely place. */
import { Crc } from '../checksums/crc.js';
import type { RunningChecksum } from '../checksums/model.js';
import { best, strengthOf, weigh, type Evidence, type Message } from './evidence.js';
import { END, HEAD, offsetOf, placements, TAIL, type Placement } from './placements.js';

/** How a number is written. `hex` is ASCII digits. */
export type Spelling = 'little' | 'big' | 'hex';

interface Hypothesis extends Placement {
  readonly model: RunningChecksum;
  readonly spelling: Spelling;
  /** The bytes that it takes in the message. */
  readonly size: number;
}

export interface ChecksumMatch extends Hypothesis, Evidence {}

/** The models that most protocols use. They share 0.8, and all the others the rest. */
export const COMMON_MODELS: Readonly<Record<string, number>> = {
  'CRC-16/MODBUS': 0.11,
  'CRC-32/ISO-HDLC': 0.06,
  'CRC-16/IBM-3740': 0.08,
  'CRC-16/XMODEM': 0.06,
  'CRC-16/IBM-SDLC': 0.04,
  'CRC-16/KERMIT': 0.04,
  'CRC-16/ARC': 0.04,
  'SUM-8': 0.08,
  'XOR-8': 0.08,
  'SUM-8/NEGATED': 0.04,
  'SUM-8/INVERTED': 0.02,
  'CRC-8/MAXIM-DOW': 0.04,
  'CRC-8/SMBUS': 0.03,
  'CRC-8/SAE-J1850': 0.01,
  'CRC-8/NRSC-5': 0.01,
  'SUM-16': 0.02,
  INTERNET: 0.02,
  'FLETCHER-16': 0.01,
  'FLETCHER-16/UBX': 0.01,
};
const RARE_SHARE = 0.2 / 80;
/** Past this length, only a CRC can be tried from every start at little cost. */
const LONG_MESSAGE = 4096;
const WORST_ODDS_SHOWN = 8;

/** One model's values over ranges of one message. Ranges with the same start share their work. */
class Ranges {
  private readonly nearEnd: (number | undefined)[] = [];
  private readonly checkpoint: number;
  private across: ((state: number) => number) | undefined = undefined;

  constructor(
    private readonly model: RunningChecksum,
    private readonly bytes: Uint8Array,
  ) {
    this.checkpoint = bytes.length - TAIL;
  }

  /** The `size` bytes at `at` count as zeros if the range holds them. */
  value(from: number, to: number, at: number, size: number): number {
    const { model, bytes, checkpoint } = this;
    if (at >= from && at < to) {
      const before = model.update(model.initial, bytes, from, at, 0);
      const zeros = model.update(before, ZEROS, 0, size, at - from);
      return model.finish(this.resume(zeros, at + size, to, from));
    }
    if (from >= checkpoint || to < checkpoint) {
      return model.finish(model.update(model.initial, bytes, from, to, 0));
    }
    const state = (this.nearEnd[from] ??= this.resume(model.initial, from, checkpoint, from));
    return model.finish(model.update(state, bytes, checkpoint, to, checkpoint - from));
  }

  private resume(state: number, at: number, to: number, start: number): number {
    const { model, bytes, checkpoint } = this;
    if (!(model instanceof Crc) || bytes.length <= LONG_MESSAGE) {
      return model.update(state, bytes, at, to, at - start);
    }
    this.across ??= model.across(bytes, HEAD, checkpoint);
    return model.update(this.across(model.update(state, bytes, at, HEAD)), bytes, checkpoint, to);
  }
}

const ZEROS = new Uint8Array(8);

function storedAt(bytes: Uint8Array, at: number, size: number, spelling: Spelling): number {
  if (spelling === 'hex') {
    const digits = String.fromCharCode(...bytes.subarray(at, at + size));
    return /^[\da-f]+$/i.test(digits) ? parseInt(digits, 16) : NaN;
  }
  let value = 0;
  for (let i = 0; i < size; i++) {
    value = value * 256 + bytes[at + (spelling === 'big' ? i : size - 1 - i)];
  }
  return value;
}

/** The stored value if it is right. A range must cover two bytes, and fit. */
function test(
  place: Placement,
  size: number,
  spelling: Spelling,
  bytes: Uint8Array,
  ranges: Ranges,
) {
  const { length } = bytes;
  const at = offsetOf(place.at, length);
  const from = offsetOf(place.from, length);
  const to = offsetOf(place.to, length);
  if (at < 0 || at + size > length || to - from < (from <= at && at < to ? size + 2 : 2))
    return undefined;
  const stored = storedAt(bytes, at, size, spelling);
  return !Number.isNaN(stored) && stored === ranges.value(from, to, at, size) ? stored : undefined;
}

/** Zeros, and sums of a few small numbers, match far more often than their width suggests. */
function bitsOf({ model, at, from, to, size }: Hypothesis, value: number, bytes: Uint8Array) {
  const own = offsetOf(at, bytes.length);
  const end = offsetOf(to, bytes.length);
  const seen = new Set<number>();
  let total = 0;
  for (let i = from; i < end && (seen.size < 3 || total < 2 ** 20); i++) {
    if (i >= own && i < own + size) continue;
    total += bytes[i];
    if (bytes[i] !== 0 && seen.size < 3) seen.add(bytes[i]);
  }
  const width = model.size * 8;
  const allOnes = value === 2 ** width - 1;
  if (value === 0 || (allOnes && seen.size < 3)) return 1;
  if (model instanceof Crc) return width;
  if (seen.size < 2) return 1;
  const summed = /^(SUM|XOR|INTERNET)/.test(model.name) && total < 2 ** 20;
  return summed ? Math.min(width, Math.log2(total) + model.size - 1) : width;
}

function spellingsOf(model: RunningChecksum, isText: boolean): [Spelling, number][] {
  const little = model instanceof Crc ? (model.reflected ? 0.75 : 0.35) : 0.5;
  const binary: [Spelling, number][] =
    model.size === 1
      ? [['big', 1]]
      : [
          ['little', little],
          ['big', 1 - little],
        ];
  if (!isText) return binary;
  return [
    ['hex', 0.7],
    ...binary.map(([order, share]): [Spelling, number] => [order, share * 0.3]),
  ];
}

/** Messages to look in first. One damaged record must not hide the checksum of the others. */
function probesOf(messages: readonly Message[]): Uint8Array[] {
  const last = messages.length - 1;
  const places = last < 2 ? [0] : last === 2 ? [0, 2] : [0, last >> 1, last];
  return places.map((i) => messages[i].bytes);
}

function matchesOf(
  model: RunningChecksum,
  messages: readonly Message[],
  placesFor: (size: number, asText: boolean) => readonly Placement[],
  isText: boolean,
): ChecksumMatch[] {
  const probes = probesOf(messages).map((bytes) => ({ bytes, ranges: new Ranges(model, bytes) }));
  const costly =
    !(model instanceof Crc) && probes.some(({ bytes }) => bytes.length > LONG_MESSAGE * 16);
  const found: ChecksumMatch[] = [];
  for (const [spelling, spellingShare] of spellingsOf(model, isText)) {
    const size = spelling === 'hex' ? model.size * 2 : model.size;
    for (const place of placesFor(size, spelling === 'hex')) {
      if (costly && (place.from > 4 || (place.to === END && place.from === 0))) continue;
      if (probes.every((p) => test(place, size, spelling, p.bytes, p.ranges) === undefined))
        continue;
      const share = place.share * spellingShare * (COMMON_MODELS[model.name] ?? RARE_SHARE);
      const hypothesis = { ...place, model, spelling, size };
      const evidence = weigh(
        messages,
        share,
        (bytes) => test(place, size, spelling, bytes, new Ranges(model, bytes)),
        (value, bytes) => bitsOf(hypothesis, value, bytes),
      );
      if (evidence && evidence.odds < WORST_ODDS_SHOWN) found.push({ ...hypothesis, ...evidence });
    }
  }
  return found;
}

/** The checksums that the messages may carry, the likeliest first. */
export function findChecksums(
  messages: readonly Message[],
  models: readonly RunningChecksum[],
): ChecksumMatch[] {
  const sample = messages[0].bytes;
  const isText = sample.subarray(-12, -3).every((byte) => byte >= 0x20 && byte < 0x7f);
  const known = new Map<number, Placement[]>();
  const placesFor = (size: number, asText: boolean) => {
    const key = asText ? -size : size;
    const places = known.get(key) ?? placements(size, sample, asText);
    known.set(key, places);
    return places;
  };
  const loneAndLong = messages.length === 1 && sample.length > LONG_MESSAGE;
  const found = models
    .filter((model) => model.size > 1 || !loneAndLong)
    .flatMap((model) => matchesOf(model, messages, placesFor, isText));
  const start = ({ at }: ChecksumMatch) => offsetOf(at, sample.length);
  // A sum that holds makes its relatives hold at other places in the same range.
  const related = (a: ChecksumMatch, b: ChecksumMatch) =>
    a.model === b.model || !(a.model instanceof Crc || b.model instanceof Crc);
  const header = (a: ChecksumMatch) => a.to > 0 && a.to !== END && strengthOf(a) === 'strong';
  return best(found, (better, other) => {
    const overlap =
      start(better) < start(other) + other.size && start(other) < start(better) + better.size;
    if (strengthOf(better) === 'weak') return better.model === other.model;
    return overlap || (related(better, other) && header(better) === header(other));
  });
}
