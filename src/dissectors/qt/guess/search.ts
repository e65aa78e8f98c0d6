/** Looks for a run of items that explains the bytes, in one dialect. */
import type { Cursor } from '../../../plugin-api.js';
import type { Dialect } from '../dialect.js';
import { blockLength, readItems } from '../message.js';
import { NULL_SIZE, Reader, type QtType } from '../reader.js';
import type { Block, Frame, Item } from '../schema.js';
import { QVariant, QVariantList, QVariantMap } from '../types/catalogue.js';
import { QStringList } from '../types/classes.js';
import { qint32, quint16, quint8 } from '../types/numbers.js';
import { QByteArray, QString } from '../types/strings.js';
import { GENERATIONS, variantTypeName } from '../types/variant-ids.js';
import { Evidence } from './evidence.js';

/** Items, or blocks of them, that read without fault. */
export interface Run<T> {
  readonly parts: readonly T[];
  readonly evidence: number;
  /** The offset after it, or `Infinity` if the bytes ran out inside its last part. */
  readonly end: number;
}

/** Items that prove nothing by themselves may stand this many in a row. */
const MOST_WEAK_ITEMS = 2;
/** Bounds the backtracking, which keeps the time linear. */
const MOST_DEAD_ENDS = 40;
const MOST_ITEMS_IN_BLOCK = 256;
const FILLERS = [qint32, quint16, quint8];

export class Search {
  /** Whether another version or precision could give another result. */
  versioned = false;
  /** Whether a value of unknown layout was taken to fill the rest. */
  stopped = false;
  private deadEnds = 0;

  /** No item may reach past `limit`, which lies beyond the bytes if they may be only a start. */
  constructor(
    private readonly c: Cursor,
    private readonly dialect: Dialect,
    private readonly limit: number,
  ) {
    c.littleEndian = dialect.littleEndian;
  }

  /** Tries these very items. */
  read(items: readonly Item[], offset: number, end = this.limit): Run<Item> | undefined {
    let reader: Reader | undefined;
    const { outcome, value, position } = this.c.attempt((trial) => {
      trial.seek(offset);
      if (end < trial.end) trial.limit(end - trial.start);
      return readItems((reader = new Reader(trial, this.dialect, end)), items);
    });
    this.versioned ||= reader?.versioned ?? false;
    this.stopped ||= value === false;
    const evidence = reader?.evidence ?? 0;
    if (outcome === 'broken') return undefined;
    if (outcome === 'whole') return { parts: items, evidence, end: value ? position : end };
    return end > this.c.captured ? { parts: items, evidence, end: Infinity } : undefined;
  }

  /** The items that may start at `offset`, the best first. */
  candidates(offset: number, end = this.limit): Run<Item>[] {
    const found: Run<Item>[] = [];
    for (const type of this.typesAt(offset, end)) {
      const run = this.read([{ type }], offset, end);
      if (run === undefined || run.evidence < 0) continue;
      const filler = type === QByteArray && run.evidence === 0;
      found.push(filler ? { ...run, evidence: Evidence.FILLER } : run);
    }
    return found.sort((a, b) => b.evidence - a.evidence);
  }

  /** Items that end exactly at `end`, or where the bytes do, or else the first `most` of them. */
  items(offset: number, end: number, most: number, weak = MOST_WEAK_ITEMS): Run<Item> | undefined {
    if (offset === end || most === 0) return { parts: [], evidence: 0, end: offset };
    if (offset >= this.c.captured) return { parts: [], evidence: 0, end: Infinity };
    const firsts = this.candidates(offset, end);
    if (weak > 0 && end <= this.c.captured) firsts.push(...fillersAt(offset, end));
    else if (weak > 0 && end !== this.limit) firsts.push(...fillersAt(offset, this.c.captured));
    for (const first of firsts) {
      const left = first.evidence > 0 ? MOST_WEAK_ITEMS : weak - 1;
      if (left < 0 || this.deadEnds > MOST_DEAD_ENDS) continue;
      const rest = this.items(first.end, end, most - 1, left);
      if (rest !== undefined) return joined(first, rest);
      this.deadEnds++;
    }
    return undefined;
  }

  /** One block, with the given items or with any that fill it. */
  block(offset: number, frame: Frame, items?: readonly Item[]): Run<Block> | undefined {
    const start = offset + frame.width;
    if (start > this.c.captured) return undefined;
    const end = start + blockLength(this.c, offset, frame);
    if (end <= start || end > this.limit) return undefined;
    this.deadEnds = 0;
    const run = items ? this.read(items, start, end) : this.items(start, end, MOST_ITEMS_IN_BLOCK);
    if (run === undefined || run.end < end) return undefined;
    return {
      parts: [{ frame, items: run.parts }],
      evidence: run.evidence + (run.evidence >= Evidence.SOME ? Evidence.BLOCK : 0),
      end: end > this.c.captured ? Infinity : end,
    };
  }

  /** Sifts by the first word alone, since a trial costs far more. */
  private typesAt(offset: number, end: number): QtType[] {
    const { c } = this;
    if (offset + 4 > c.captured) return end > c.captured && offset + 4 <= end ? [QString] : [];
    const word = c.u32At(offset);
    const room = end - offset - 4;
    if (room < 0) return [];
    if (word === 0 && room > 0 && offset + 4 < c.captured && c.u8At(offset + 4) === 1) {
      return [QVariant, QString];
    }
    if (word === 0 || word === NULL_SIZE) return [QString];
    const types: QtType[] = [];
    if (word <= room && word % 2 === 0) types.push(QString);
    if (word * 4 <= room) types.push(QStringList, QVariantMap, QVariantList);
    if (GENERATIONS.some((version) => variantTypeName(word, version))) types.push(QVariant);
    if (word <= room) types.push(QByteArray);
    return types;
  }
}

function fillersAt(offset: number, end: number): Run<Item>[] {
  return FILLERS.map((type, i) => ({
    parts: [{ type }],
    evidence: Evidence.FILLER,
    end: offset + (4 >> i),
  })).filter((run) => run.end <= end);
}

export function joined<T>(first: Run<T>, rest: Run<T>): Run<T> {
  return {
    parts: [...first.parts, ...rest.parts],
    evidence: first.evidence + rest.evidence,
    end: rest.end,
  };
}
