/** Finds the length, the head and the dialect that together explain the next message. */
import { defineState, type Cursor } from '../../../plugin-api.js';
import { frameSize, type Framing } from '../framing.js';
import type { Settings } from '../settings.js';
import type { Dialect } from './dialect.js';
import { bitmapEvidence, headsAt, type Head } from './head.js';
import { bestReading, type Reading, type Task } from './reading.js';
import { formatsOf } from './spec.js';

const LONGEST_MESSAGE = 16 * 1024;
/** Past this, a reading is taken to have lost its place. */
const MOST_FAULTS = 6;
/** A frame that ends with the data beats one that does not, unless the other's fields add up. */
const LANDING = 100_000;

interface Candidate {
  readonly framing: Framing | undefined;
  readonly head: Head;
  /** What the length says, or `Infinity`. */
  readonly size: number;
  /** Whether the data ends there, or another message starts. */
  readonly lands: boolean;
}

/** A message. Its offsets count from `base` in the record or buffer. */
export class Located {
  readonly framing: Framing | undefined;
  readonly head: Head;
  readonly lands: boolean;

  constructor(
    readonly base: number,
    readonly bytes: Uint8Array,
    candidate: Candidate,
    readonly reading: Reading,
    /** What the frame takes, which is not what a wrong length says. */
    readonly size = candidate.size,
  ) {
    ({ framing: this.framing, head: this.head, lands: this.lands } = candidate);
  }

  get rank(): number {
    return this.reading.rank + bitmapEvidence(this.head) + (this.lands ? LANDING : 0);
  }
}

/** How one direction of a connection has written its messages so far. */
interface Habit {
  readonly framing: Framing | undefined;
  readonly dialect: Partial<Dialect>;
}

const habits = defineState<(Habit | undefined)[]>(() => []);

export function habitOf({ stream }: Cursor): Habit | undefined {
  return stream?.state(habits)[stream.side];
}

export function remember(c: Cursor, { framing, reading }: Located): void {
  if (c.stream === undefined || !reading.isSound) return;
  const dialect = { ...habitOf(c)?.dialect, ...reading.dialect };
  c.stream.state(habits)[c.stream.side] = { framing, dialect };
}

/** How many bytes of line end follow a message that was pasted or logged as ASCII text. */
export function lineEndAt(c: Cursor, bytes: Uint8Array, offset: number, head: Head): number {
  if (c.stream !== undefined || head.bitmapText !== 'ascii' || bytes[0] < 0x30) return 0;
  let end = offset;
  while (bytes[end] === 0x0a || bytes[end] === 0x0d) end++;
  return end - offset;
}

class Search {
  private readonly bytes: Uint8Array;
  private readonly habit: Habit | undefined;

  constructor(
    private readonly c: Cursor,
    private readonly settings: Settings,
  ) {
    this.bytes = c.slice(c.position, Math.min(c.available, LONGEST_MESSAGE));
    this.habit = habitOf(c);
  }

  run(anyType: boolean): Located | undefined {
    const candidates = this.candidates(anyType);
    if (candidates.length === 0) return undefined;
    const { dialect } = this.settings.spec;
    const usual = this.habit && this.best(candidates, this.habit.dialect, 0);
    if (usual?.reading.isPerfect) return usual;
    const clean = this.best(candidates, dialect, 0);
    if (clean?.reading.isSound) return clean;
    if (anyType) return undefined;
    const isCut = clean?.reading.isOnlyCut && !candidates.some(({ lands }) => lands);
    const tolerant = isCut ? clean : this.best(candidates, dialect, MOST_FAULTS);
    if (tolerant?.reading.isSound && tolerant.lands) return tolerant;
    return this.despiteLength(candidates) ?? tolerant;
  }

  private candidates(anyType: boolean): Candidate[] {
    const { bytes, settings, habit } = this;
    const all = settings.bare ? [...settings.framings, undefined] : settings.framings;
    const headsByWidth: (Head[] | undefined)[] = [];
    const found: Candidate[] = [];
    for (const framing of habit === undefined ? all : [habit.framing]) {
      const width = framing?.width ?? 0;
      const size = framing === undefined ? Infinity : frameSize(bytes, 0, framing);
      if (framing !== undefined && !(size > width && size <= LONGEST_MESSAGE)) continue;
      const heads = (headsByWidth[width] ??= headsAt(bytes, width, settings.spec.header, anyType));
      for (const head of heads) {
        if (head.bitmapAt > Math.min(bytes.length, size)) continue;
        found.push({ framing, head, size, lands: this.isBoundary(size, head) });
      }
    }
    return found.sort((a, b) => Number(b.lands) - Number(a.lands));
  }

  /** Whether the data ends at `offset`, or a message like this one starts there. */
  private isBoundary(offset: number, head: Head): boolean {
    const { bytes } = this;
    const { headerAt, typeAt, encoding } = head;
    if (offset === this.c.remaining || lineEndAt(this.c, bytes, offset, head) > 0) return true;
    if (offset + typeAt + 2 > bytes.length) return false;
    return headsAt(bytes, offset + headerAt, this.settings.spec.header).some(
      (next) =>
        next.typeAt === offset + typeAt &&
        next.encoding === encoding &&
        (next.fieldsAt <= bytes.length
          ? bitmapEvidence(next) >= 0
          : bytes[offset] >> 4 === bytes[0] >> 4),
    );
  }

  private task(head: Head, end: number): Task {
    const endsAt = (offset: number) =>
      end === Infinity ? this.isBoundary(offset, head) : offset === end;
    return { bytes: this.bytes, head, formats: formatsOf(this.settings.spec), end, endsAt };
  }

  private best(candidates: Candidate[], pinned: Partial<Dialect>, mostFaults: number) {
    let best: Located | undefined;
    for (const candidate of candidates) {
      const reading = bestReading(this.task(candidate.head, candidate.size), pinned, mostFaults);
      if (reading === undefined) continue;
      const located = new Located(this.c.position, this.bytes, candidate, reading);
      if (best === undefined || located.rank > best.rank) best = located;
      // ASCII digits are also packed ones, so a mixed dialect may be half of a longer message.
      const isMixed = (reading.dialect.digits ?? located.head.encoding) !== located.head.encoding;
      if (reading.isPerfect && reading.stopped === undefined && !isMixed) break;
    }
    return best;
  }

  /** A flawless message whose length, in every reading of it, points nowhere. */
  private despiteLength(candidates: Candidate[]): Located | undefined {
    if (candidates.some(({ lands, framing }) => lands && !framing?.countsItself)) return undefined;
    for (const head of new Set(candidates.map((candidate) => candidate.head))) {
      if (head.headerAt === 0 || head.numbers.length === 0) continue;
      const reading = bestReading(this.task(head, Infinity), this.settings.spec.dialect, 0);
      if (!reading?.isSound) continue;
      const miss = ({ size }: Candidate) => Math.abs(size - reading.end);
      const rivals = candidates.filter((candidate) => candidate.head === head);
      const plain = rivals.filter(({ framing }) => !framing?.countsItself);
      const [nearest] = (plain.length > 0 ? plain : rivals).sort((a, b) => miss(a) - miss(b));
      const mayGoOn = this.c.mayGrow && reading.end === this.c.remaining;
      if (mayGoOn && nearest.size > reading.end) continue;
      return new Located(this.c.position, this.bytes, nearest, reading, reading.end);
    }
    return undefined;
  }
}

/** With `anyType`, a message that adds up may have a wrong message type. */
export function locate(c: Cursor, settings: Settings, anyType: boolean): Located | undefined {
  const search = new Search(c, settings);
  const found = search.run(false);
  if (found?.reading.isSound || !anyType) return found;
  const mistyped = search.run(true);
  const isBelievable = mistyped !== undefined && mistyped.reading.spans.length >= 3;
  return isBelievable && mistyped.reading.stopped === undefined ? mistyped : found;
}

/** Whether a message could start here, were more of it here. */
export function mayYetStart(c: Cursor, { spec, framings }: Settings): boolean {
  if (c.available > 32 + (spec.header ?? 0)) return false;
  const bytes = c.slice(c.position, c.available);
  return framings.some((framing) => {
    const { width, encoding } = framing;
    if (width % 2 === 1 || encoding === 'little-endian') return false;
    if (bytes.length < width) return bytes[0] === (encoding === 'ascii' ? 0x30 : 0);
    const size = frameSize(bytes, 0, framing);
    if (!(size >= 12 && size < 2048 && size > bytes.length)) return false;
    return headsAt(bytes, width, spec.header).some((head) => head.fieldsAt >= bytes.length);
  });
}

/** As `locate`, but on a stream it waits until the message is all here. */
export function locateWhole(c: Cursor, settings: Settings): Located | undefined {
  const located = locate(c, settings, true);
  if (!c.mayGrow) return located;
  if (located === undefined) {
    if (mayYetStart(c, settings)) c.needMore();
    return undefined;
  }
  const { size, reading, framing } = located;
  if (framing === undefined ? reading.outcome !== 'cut' : size <= c.remaining) return located;
  // Only a length that has proved itself says how long to wait, and where to go on after a gap.
  if (framing !== undefined && habitOf(c) !== undefined) c.limit(size);
  return c.needMore();
}
