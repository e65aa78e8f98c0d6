/** The changes to one record, kept apart from its bytes so that a record of any size can have them. */
import type { Rule } from '../core/declarations.js';
import type { RandomAccess } from '../core/input.js';
import { latin1 } from '../formats/text/encoding.js';

/** Bytes as a Latin-1 string, which takes a tenth of the memory of a small array. */
export type Packed = string;

export const pack: (bytes: Uint8Array) => Packed = latin1;

export function unpack(packed: Packed): Buffer {
  return Buffer.from(packed, 'latin1');
}

/** A finding's fix, placed in the record as it stood when the finding was made. */
export interface Repair {
  readonly at: number;
  readonly length: number;
  readonly bytes: Packed;
  readonly rule: Rule;
  readonly masked: boolean;
}

/** A difference from the input. */
export interface Change {
  /** Where it starts in the original record, and in the patched one. */
  readonly offset: number;
  at: number;
  readonly before: Packed;
  readonly after: Packed;
  readonly rule: Rule;
  readonly masked: boolean;
}

function endOf(change: Change): number {
  return change.at + change.after.length;
}

/** How far the bytes after a change have moved. */
function shiftAfter(change: Change | undefined): number {
  return change === undefined ? 0 : endOf(change) - change.offset - change.before.length;
}

export class Patch {
  /** In order, with none that overlap and none that restore what was there. */
  changes: readonly Change[] = [];

  /** The record's number; where it starts in a binary input, or -1; its line in a text, or 0. */
  constructor(
    readonly record: number,
    readonly offset: number,
    readonly line: number,
  ) {}

  /** How much longer the record has become. */
  get growth(): number {
    return shiftAfter(this.changes.at(-1));
  }

  /** Bytes of the patched record. Like `original`, it gives fewer at the end. */
  read(original: RandomAccess, at: number, length: number): Uint8Array {
    const { changes } = this;
    const first = this.firstEndingAfter(at);
    const parts: Uint8Array[] = [];
    const end = at + length;
    for (let i = first; at < end; i++) {
      const change = changes.at(i);
      const stop = Math.min(change?.at ?? end, end);
      if (at < stop) parts.push(original.read(at - shiftAfter(changes[i - 1]), stop - at));
      if (change === undefined || change.at >= end) break;
      parts.push(unpack(change.after).subarray(Math.max(0, at - change.at), end - change.at));
      at = endOf(change);
    }
    return parts.length === 1 ? parts[0] : Buffer.concat(parts);
  }

  /** Applies the repairs. Of two that touch the same bytes, the later is left for another round. */
  apply(original: RandomAccess, repairs: readonly Repair[]): void {
    const { changes } = this;
    const merged: Change[] = [];
    let taken = 0;
    let reached = 0;
    let previous = -1;
    for (const repair of repairs.toSorted((a, b) => a.at - b.at)) {
      if (repair.at < reached || repair.at === previous) continue;
      while (taken < changes.length && endOf(changes[taken]) <= repair.at) {
        merged.push(changes[taken++]);
      }
      const first = taken;
      while (taken < changes.length && changes[taken].at < repair.at + repair.length) taken++;
      const change = this.absorb(original, repair, first, taken);
      if (change.before !== change.after) merged.push(change);
      reached = Math.max(repair.at + repair.length, taken > first ? endOf(changes[taken - 1]) : 0);
      previous = repair.at;
    }
    this.changes = merged.concat(changes.slice(taken));
    this.changes.forEach(
      (change, i) => (change.at = change.offset + shiftAfter(this.changes[i - 1])),
    );
  }

  /** One change that stands for a repair and for the changes from `first` to `last` under it. */
  private absorb(original: RandomAccess, repair: Repair, first: number, last: number): Change {
    const under = this.changes.slice(first, last);
    const repairEnd = repair.at + repair.length;
    const at = Math.min(repair.at, ...under.map((change) => change.at));
    const end = Math.max(repairEnd, ...under.map(endOf));
    const offset = at - shiftAfter(this.changes[first - 1]);
    const originalEnd = end - shiftAfter(this.changes[last - 1]);
    const kept = (from: number, to: number) => pack(this.read(original, from, to - from));
    return {
      offset,
      at,
      before: pack(original.read(offset, originalEnd - offset)),
      after: kept(at, repair.at) + repair.bytes + kept(repairEnd, end),
      rule: under[0]?.rule ?? repair.rule,
      masked: repair.masked || under.some((change) => change.masked),
    };
  }

  private firstEndingAfter(at: number): number {
    let low = 0;
    for (let high = this.changes.length; low < high;) {
      const middle = (low + high) >>> 1;
      if (endOf(this.changes[middle]) > at) high = middle;
      else low = middle + 1;
    }
    return low;
  }
}
