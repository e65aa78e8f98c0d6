/** Joins advertising data that comes in several packets, and reads it when it is whole. */
import { defineRules, defineState, hold, plural, release } from '../../plugin-api.js';
import type { Cursor, DerivedBuffer, FieldDef, Holder, Piece } from '../../plugin-api.js';

const LONGEST_DATA = 1650;
/** A controller follows a few at once, so the oldest of this many will never be finished. */
const MOST_CHAINS = 1024;
const MOST_UNFINISHED_SHOWN = 20;

export const pieceRules = defineRules('ad', {
  pieces: {
    severity: 'error',
    title: 'The pieces of extended advertising data join up to at most 1650 bytes',
    explanation:
      'Extended advertising data that does not fit one packet is sent in pieces, and is checked ' +
      'when the last one arrives. If a piece is missing, only what came before it is checked.',
    spec: 'Core Specification, Vol 6, Part B, 2.3.4.9',
    causes: {
      'too-long': 'The pieces add up to more than 1650 bytes.',
      truncated: 'The controller gave up waiting for the rest (unverified).',
      unfinished: 'The input ends before the last piece (unverified).',
      'missing-piece': 'An earlier piece is not in the input (unverified).',
    },
  },
});

/** What a packet says of its piece: that `more` follow, that it is the `last`, or the rest is lost. */
export type Progress = 'more' | 'last' | 'truncated';

const chains = defineState(() => new Map<string, Chain>());
const abandoned = defineState(() => ({ count: 0 }));

class Chain implements Holder {
  readonly parts: Uint8Array[] = [];
  readonly pieces: Piece[] = [];
  length = 0;

  constructor(
    private readonly key: string,
    private readonly all: Map<string, Chain>,
    readonly firstRecord: number,
  ) {
    all.set(key, this);
  }

  add(c: Cursor, length: number): void {
    if (length === 0) return;
    this.parts.push(new Uint8Array(c.slice(c.position, length)));
    this.pieces.push({ record: c.index, offset: c.position, at: this.length, length });
    this.length += length;
  }

  evict(): string {
    this.all.delete(this.key);
    return `advertising data from record ${this.firstRecord}`;
  }

  close(c: Cursor): void {
    release(c, this);
    this.evict();
  }

  get buffer(): DerivedBuffer {
    const bytes = Buffer.concat(this.parts);
    return { kind: 'reassembled', label: 'Advertising data', bytes, pieces: this.pieces };
  }
}

function startChain(c: Cursor, key: string): Chain {
  const all = c.state(chains);
  if (all.size >= MOST_CHAINS) {
    const [oldest] = all.values();
    oldest.close(c);
    c.state(abandoned).count++;
  }
  return new Chain(key, all, c.index);
}

/** Whether any data waits for its next piece. It spares making a key for each packet. */
export function anyWaiting(c: Cursor): boolean {
  return c.state(chains).size > 0;
}

export function isWaiting(c: Cursor, key: string): boolean {
  return c.state(chains).has(key);
}

/** Forgets what waits under `key`, because its sender started again. */
export function restart(c: Cursor, key: string): void {
  c.state(chains).get(key)?.close(c);
}

export function readWhole(c: Cursor): void {
  if (c.remaining > 0) c.run('ad', c.remaining);
}

function readStart(c: Cursor): void {
  c.expectExcerpt('fragment');
  readWhole(c);
}

/**
 * Takes the next `length` bytes as a piece of the data that `key` names, and shows them as `def`.
 * With the last piece, `read` gets the whole.
 */
export function joinPiece(
  c: Cursor,
  def: FieldDef,
  length: number,
  key: string,
  progress: Progress,
  read: (c: Cursor) => void = readWhole,
): void {
  const all = c.state(chains);
  const offset = c.position;
  if (c.available < length) restart(c, key);
  c.need(length);
  const chain = all.get(key) ?? startChain(c, key);
  const wasTooLong = chain.length > LONGEST_DATA;
  if (!wasTooLong) chain.add(c, length);
  c.bytes(def, length);
  if (progress !== 'more') chain.close(c);
  if (wasTooLong) return;
  if (chain.length > LONGEST_DATA) {
    c.fail(pieceRules.pieces, {
      offset,
      length,
      actual: chain.length,
      expected: LONGEST_DATA,
      cause: 'too-long',
      message: `The pieces from record ${chain.firstRecord} on add up to ${chain.length} bytes, but the limit is ${LONGEST_DATA}.`,
    });
  } else if (progress === 'more') {
    hold(c, chain, length);
  } else if (progress === 'last') {
    c.inBuffer(chain.buffer, read);
  } else {
    const message = `The controller received only the first ${plural(chain.length, 'byte')} of the data.`;
    c.unverified(pieceRules.pieces, { offset, length, cause: 'truncated', message });
    c.inBuffer(chain.buffer, readStart);
  }
}

/** Shows the next `length` bytes as a piece whose start is not in the input. */
export function strayPiece(c: Cursor, def: FieldDef, length: number): void {
  const message = 'This continues advertising data of which an earlier piece is not in the input.';
  c.unverified(pieceRules.pieces, { length, cause: 'missing-piece', message });
  c.bytes(def, length);
}

/** Reports the data whose last piece never came. */
export function finishPieces(c: Cursor): void {
  const all = c.state(chains);
  const waiting = [...all.values()].filter(({ length }) => length <= LONGEST_DATA);
  all.clear();
  const unfinished = (message: string) =>
    c.unverified(pieceRules.pieces, { cause: 'unfinished', message });
  for (const { firstRecord } of waiting.slice(0, MOST_UNFINISHED_SHOWN)) {
    unfinished(`The advertising data that starts in record ${firstRecord} has no last piece.`);
  }
  const others = waiting.length - MOST_UNFINISHED_SHOWN;
  if (others > 0) unfinished(`The same goes for ${plural(others, 'more advertisement')}.`);
  const dropped = c.state(abandoned);
  if (dropped.count === 0) return;
  unfinished(
    `At most ${MOST_CHAINS} can wait for a piece, so ${dropped.count} more went unchecked.`,
  );
  dropped.count = 0;
}
