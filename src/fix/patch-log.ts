/** The patches of one round in the order of their records. All but the latest lie on disk. */
import { closeSync, writeFileSync } from 'node:fs';
import type { Rule } from '../core/declarations.js';
import { openSpool } from '../formats/raw.js';
import { randomAccess, systemError } from '../formats/source.js';
import { Patch, type Change, type Packed } from './patch.js';

const PAGE_CHANGES = 2048;

type ChangeRow = [
  offset: number,
  at: number,
  before: Packed,
  after: Packed,
  rule: number,
  masked: boolean,
];
type PatchRow = [record: number, offset: number, line: number, changes: ChangeRow[]];

export class PatchLog {
  /** How many changes there are in all. */
  count = 0;
  private latest: Patch[] = [];
  private spilt = 0;
  private fd: number | undefined = undefined;
  private readonly pageBytes: number[] = [];
  private readonly rules: Rule[] = [];

  append(patch: Patch): void {
    if (patch.changes.length === 0) return;
    if (this.count - this.spilt >= PAGE_CHANGES) this.spill();
    this.latest.push(patch);
    this.count += patch.changes.length;
  }

  *patches(): Generator<Patch, undefined> {
    if (this.fd !== undefined) {
      const file = randomAccess(this.fd, Infinity);
      let at = 0;
      for (const length of this.pageBytes) {
        const rows = JSON.parse(Buffer.from(file.read(at, length)).toString()) as PatchRow[];
        for (const row of rows) yield this.fromRow(row);
        at += length;
      }
    }
    yield* this.latest;
  }

  /** Every change, in the order of the input. */
  *changes(): Generator<readonly [Patch, Change], undefined> {
    for (const patch of this.patches()) for (const change of patch.changes) yield [patch, change];
  }

  close(): void {
    if (this.fd !== undefined) closeSync(this.fd);
    this.fd = undefined;
  }

  private spill(): void {
    const page = Buffer.from(JSON.stringify(this.latest.map((patch) => this.toRow(patch))));
    try {
      writeFileSync((this.fd ??= openSpool()), page);
    } catch (error) {
      throw systemError('cannot keep the list of changes in a temporary file', error);
    }
    this.pageBytes.push(page.length);
    this.latest = [];
    this.spilt = this.count;
  }

  private toRow(patch: Patch): PatchRow {
    const changes = patch.changes.map(({ offset, at, before, after, rule, masked }): ChangeRow => {
      if (!this.rules.includes(rule)) this.rules.push(rule);
      return [offset, at, before, after, this.rules.indexOf(rule), masked];
    });
    return [patch.record, patch.offset, patch.line, changes];
  }

  private fromRow([record, start, line, changes]: PatchRow): Patch {
    const patch = new Patch(record, start, line);
    patch.changes = changes.map(([offset, at, before, after, rule, masked]) => {
      return { offset, at, before, after, rule: this.rules[rule], masked };
    });
    return patch;
  }
}
