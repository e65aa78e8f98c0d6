/** Looks for a run of items that explains the bytes, in one dialect. */
import type { Cursor } from '../../../plugin-api.js';
import { Version, type Dialect } from '../dialect.js';
import { blockLength, readItems } from '../message.js';
import { Reader } from '../reader.js';
import type { Block, Frame, Item } from '../schema.js';
import { QVariantMap } from '../types/catalogue.js';
import { double, qint32, quint16, quint8 } from '../types/numbers.js';
import { QByteArray } from '../types/strings.js';
import { isVariantId } from '../types/variant-ids.js';
import { Evidence, looksCompressed } from './evidence.js';
import { typesAt } from './starts.js';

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
  /** Whether a value was met that precision or a minor version could change. */
  delicate = false;
  /** Whether a value of unknown layout was taken to fill the rest. */
  stopped = false;
  /** Whether a variant may have been met, which each generation of Qt writes in its own way. */
  metVariant = false;
  private deadEnds = 0;
  private readonly slack: number;

  /**
   * No item may reach past `limit`, which lies beyond the bytes if they may be only a start.
   * Only a `lenient` search takes items that prove nothing, since any bytes would do for them.
   */
  constructor(
    readonly c: Cursor,
    private readonly dialect: Dialect,
    private readonly limit: number,
    lenient = false,
  ) {
    this.slack = lenient ? MOST_WEAK_ITEMS : 0;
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
    this.delicate ||= reader?.delicate ?? false;
    this.metVariant ||= reader?.metVariant ?? false;
    this.stopped ||= value === false;
    const evidence = reader?.evidence ?? 0;
    if (outcome === 'broken') return undefined;
    if (outcome === 'whole') return { parts: items, evidence, end: value ? position : end };
    return end > this.c.captured ? { parts: items, evidence, end: Infinity } : undefined;
  }

  /** The items that may start at `offset`, the best first. */
  candidates(offset: number, end = this.limit): Run<Item>[] {
    const flagged = this.dialect.version >= Version.QT_4_2;
    const found = this.byteArrayAt(offset, end);
    // With no null flag, as Qt 4.0 writes it, a variant proves nothing.
    this.metVariant ||=
      this.slack > 0 && offset + 4 <= this.c.captured && isVariantId(this.c.u32At(offset));
    for (const type of typesAt(this.c, offset, end, flagged)) {
      const run = this.read([{ type }], offset, end);
      if (run === undefined || run.evidence < 0) continue;
      const isMap = !flagged && type === QVariantMap && run.evidence > 0 && run.end !== Infinity;
      found.push(isMap ? { ...run, evidence: run.evidence + Evidence.MAP } : run);
    }
    return found.sort((a, b) => b.evidence - a.evidence);
  }

  /** Items that end exactly at `end`, or where the bytes do, or else the first `most` of them. */
  items(offset: number, end: number, most: number, weak = this.slack): Run<Item> | undefined {
    if (offset === end || most === 0) return { parts: [], evidence: 0, end: offset };
    if (offset >= this.c.captured) return { parts: [], evidence: 0, end: Infinity };
    // Four zeros are an empty string at best, which proves nothing.
    if (weak === 0 && offset + 4 <= this.c.captured && this.c.u32At(offset) === 0) return undefined;
    const firsts = this.candidates(offset, end);
    if (weak > 0) firsts.unshift(...this.doubleAt(offset, end, firsts));
    if (weak > 0 && end <= this.c.captured) firsts.push(...fillersAt(offset, end));
    else if (weak > 0 && end !== this.limit) firsts.push(...fillersAt(offset, this.c.captured));
    for (const first of firsts) {
      const left = first.evidence > 0 ? this.slack : weak - 1;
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
    const end = blockEnd(this.c, offset, frame, this.limit);
    if (end === undefined) return undefined;
    this.deadEnds = 0;
    const run = items ? this.read(items, start, end) : this.items(start, end, MOST_ITEMS_IN_BLOCK);
    if (run === undefined || run.end < end) return undefined;
    return {
      parts: [{ frame, items: run.parts }],
      evidence: run.evidence + (run.evidence >= Evidence.SOME ? Evidence.BLOCK : 0),
      end: end > this.c.captured ? Infinity : end,
    };
  }

  /** A number of everyday size, unless that would swallow the start of something telling. */
  private doubleAt(offset: number, end: number, rivals: readonly Run<Item>[]): Run<Item>[] {
    const { c } = this;
    if (this.dialect.single || offset + 8 > Math.min(end, c.captured)) return [];
    const size = Math.abs(c.scan((view, at) => view.getFloat64(at, c.littleEndian), offset, 8));
    if (!(size >= 1e-6 && size < 1e13)) return [];
    const telling = [...rivals, ...this.candidates(offset + 4, end)].some(
      (run) => run.evidence > 0,
    );
    return telling
      ? []
      : [{ parts: [{ type: double }], evidence: Evidence.FILLER, end: offset + 8 }];
  }

  private byteArrayAt(offset: number, end: number): Run<Item>[] {
    const { c } = this;
    const length = offset + 4 > c.captured ? 0 : c.u32At(offset);
    const after = offset + 4 + length;
    if (length === 0 || after > end) return [];
    const evidence = looksCompressed(c, offset + 4, length) ? Evidence.COMPRESSED : Evidence.FILLER;
    return [
      { parts: [{ type: QByteArray }], evidence, end: after > c.captured ? Infinity : after },
    ];
  }
}

/** Where the block whose size is at `offset` ends, if that is after its start and within `limit`. */
export function blockEnd(c: Cursor, offset: number, frame: Frame, limit: number) {
  const start = offset + frame.width;
  const end = start > c.captured ? start : start + blockLength(c, offset, frame);
  return end > start && end <= limit ? end : undefined;
}

/** Whether an item that a search found is one that any bytes would do for. */
export function isPlaceholder({ type }: Item): boolean {
  return type.leaf === true || type === QByteArray;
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
