/** Works out the types and the dialect of a QDataStream from its bytes. */
import type { Cursor } from '../../../plugin-api.js';
import { Version, type Dialect } from '../dialect.js';
import type { Reading } from '../message.js';
import { schemaText, type Block, type Frame, type Schema } from '../schema.js';
import { GENERATIONS } from '../types/variant-ids.js';
import { Evidence } from './evidence.js';
import { blockEnd, isPlaceholder, joined, Search, type Run } from './search.js';
import { hasTextNearby } from './starts.js';

export interface Inferred extends Reading {
  readonly evidence: number;
  /** False if the bytes end inside it. On a stream, that is about the first message alone. */
  readonly complete: boolean;
}

/** What is known beforehand. `lenient` says that the bytes are Qt's, whatever they look like. */
export type Given = Partial<Dialect> & { readonly lenient?: boolean };

/** A size that claims more than this beyond the bytes at hand is taken for something else. */
const LONGEST_AWAITED = 16 * 1024 * 1024;
/** After this many items or blocks, the rest must repeat them. */
const MOST_PARTS = 256;
/** What follows a message on a stream helps to tell rival readings of it apart. */
const STREAM_LOOKAHEAD = 3;

/** Tried after the last version of each generation: fonts, times or variants differ in them. */
const RARE_VERSIONS = [
  Version.QT_6_0,
  Version.QT_5_6,
  Version.QT_5_4,
  Version.QT_5_1,
  Version.QT_5_0,
  Version.QT_4_5,
];

const FRAMES: readonly (Frame | undefined)[] = [
  undefined,
  { width: 4, countsItself: false },
  { width: 2, countsItself: false },
  { width: 4, countsItself: true },
  { width: 2, countsItself: true },
];

const COMMON_VERSIONS = [...GENERATIONS, Version.QT_4_0];
const VERSIONS = [...COMMON_VERSIONS, ...RARE_VERSIONS];

type Find = (search: Search, frame: Frame | undefined, dialect: Dialect) => Inferred | undefined;

function better(a: Inferred | undefined, b: Inferred | undefined): Inferred | undefined {
  return b !== undefined && b.evidence > (a?.evidence ?? -1) ? b : a;
}

/** Tries versions and precisions, the likeliest first, for as long as they could matter. */
function bestDialect(
  given: Given,
  littleEndian: boolean,
  attempt: (dialect: Dialect) => [Search, Inferred | undefined],
): Inferred | undefined {
  const versions = given.version === undefined ? VERSIONS : [given.version];
  let winner: Inferred | undefined;
  let delicate = false;
  for (const single of given.single === undefined ? [false, true] : [given.single]) {
    for (const [i, version] of versions.entries()) {
      if (i === COMMON_VERSIONS.length && !delicate) return winner;
      const [search, found] = attempt({ version, littleEndian, single });
      winner = better(winner, found);
      delicate ||= search.delicate;
      if (!search.metVariant || (found !== undefined && isSettled(search, found))) return winner;
    }
  }
  return winner;
}

function best(c: Cursor, given: Given, limit: number, find: Find) {
  let winner: Inferred | undefined;
  for (const little of given.littleEndian === undefined ? [false, true] : [given.littleEndian]) {
    c.littleEndian = little;
    const lenient = given.lenient || hasTextNearby(c);
    // Off a stream, only text can show that bytes are the start of something longer.
    if (!lenient && limit > c.end && c.stream === undefined) continue;
    for (const frame of FRAMES) {
      if (frame !== undefined && blockEnd(c, c.position, frame, limit) === undefined) continue;
      const found = bestDialect(given, little, (dialect) => {
        const search = new Search(c, dialect, limit, lenient);
        return [search, find(search, frame, dialect)];
      });
      winner = better(winner, found);
    }
  }
  return winner;
}

/** Whether no other dialect is worth a try: every byte is explained, and none by a placeholder. */
function isSettled(search: Search, { complete, evidence, schema }: Inferred): boolean {
  const plain = schema.every(({ items }) => !items.some(isPlaceholder));
  return complete && evidence > 0 && plain && !search.stopped && !search.c.stream;
}

function unframed({ parts, evidence, end }: Run<Block['items'][number]>): Run<Block> {
  return { parts: parts.map((item) => ({ items: [item] })), evidence, end };
}

function blocks(c: Cursor, search: Search, frame: Frame): Run<Block> | undefined {
  let run: Run<Block> = { parts: [], evidence: 0, end: c.position };
  while (run.end < c.captured && run.parts.length < MOST_PARTS) {
    const block = search.block(run.end, frame);
    if (block === undefined) return undefined;
    run = joined(run, block);
  }
  return run;
}

/** The shortest start of the schema that, repeated, gives all of it. */
function shortestPeriod(schema: Schema, mayEndEarly: boolean): Schema {
  const texts = schema.map((block) => schemaText([block]));
  const period = texts.findIndex(
    (_, last) =>
      (mayEndEarly || texts.length % (last + 1) === 0) &&
      texts.every((text, i) => text === texts[i % (last + 1)]),
  );
  return schema.slice(0, period + 1);
}

/** Reads a known schema once from `offset`. */
function follow(search: Search, schema: Schema, offset: number): Run<Block> | undefined {
  let evidence = 0;
  let end = offset;
  for (const { frame, items } of schema) {
    if (end === Infinity) break;
    const run = frame ? search.block(end, frame, items) : search.read(items, end);
    if (run === undefined) return undefined;
    evidence += run.evidence;
    end = run.end;
  }
  return { parts: schema, evidence, end };
}

function limitOf(c: Cursor, open: boolean): number {
  return open ? c.end + LONGEST_AWAITED : c.end;
}

/** How well a known reading explains the next message of a stream, or all of other data. */
export function weigh(c: Cursor, reading: Reading, open = c.mayGrow): Inferred | undefined {
  const search = new Search(c, reading.dialect, limitOf(c, open));
  let evidence = 0;
  let end = c.position;
  do {
    const run = follow(search, reading.schema, end);
    if (run === undefined) return undefined;
    evidence += run.evidence;
    end = run.end;
  } while (end < c.captured && c.stream === undefined);
  return { ...reading, evidence, complete: end <= c.captured };
}

/** A reading of all the bytes. With `open`, they may be only the start of the data. */
export function inferWhole(c: Cursor, given: Given, open: boolean) {
  const limit = limitOf(c, open);
  return best(c, given, limit, (search, frame, dialect) => {
    const items = frame ? undefined : search.items(c.position, limit, MOST_PARTS);
    const run = frame ? blocks(c, search, frame) : items && unframed(items);
    if (run === undefined || run.parts.length === 0) return undefined;
    const schema = shortestPeriod(run.parts, run.end !== c.end);
    if (run.end < c.captured) return weigh(c, { schema, dialect }, open);
    return { schema, dialect, evidence: run.evidence, complete: run.end === c.end };
  });
}

function nextOnStream(search: Search, frame: Frame | undefined, offset: number): Run<Block>[] {
  if (frame === undefined) return search.candidates(offset).map(unframed);
  const block = search.block(offset, frame);
  return block === undefined ? [] : [block];
}

/** The evidence in the next few messages after `offset`, each read in its likeliest way. */
function evidenceAhead(c: Cursor, search: Search, frame: Frame | undefined, offset: number) {
  let evidence = 0;
  for (let left = STREAM_LOOKAHEAD; left > 0 && offset < c.captured; left--) {
    const next = nextOnStream(search, frame, offset).at(0);
    if (next === undefined || next.evidence < 0) break;
    evidence += next.evidence;
    offset = next.end;
  }
  return evidence;
}

/** A reading of the next message of a stream: one block, or else one item. */
export function inferNext(c: Cursor, given: Given): Inferred | undefined {
  return best(c, given, limitOf(c, true), (search, frame, dialect) => {
    let winner: Inferred | undefined;
    for (const { parts, evidence: own, end } of nextOnStream(search, frame, c.position)) {
      const complete = end <= c.captured;
      if (!complete && !c.mayGrow && own < Evidence.STRONG) continue;
      const evidence = own + (own < 0 ? 0 : evidenceAhead(c, search, frame, end));
      if (evidence > (winner?.evidence ?? -1))
        winner = { schema: parts, dialect, evidence, complete };
    }
    return winner;
  });
}
