/** One reading of the input with the changes so far, which gathers the next ones. */
import { DissectError, isDissectError } from '../core/errors.js';
import { InputRecord, type RandomAccess } from '../core/input.js';
import type { Check, DissectedRecord } from '../core/record.js';
import { FAILURES_ONLY } from '../core/recorder.js';
import { Session } from '../core/session.js';
import type { Setup } from '../core/setup.js';
import type { Detected } from '../formats/detect.js';
import type { ReadOptions, RecordSink } from '../formats/format.js';
import { openInput, readRecords } from '../formats/read.js';
import type { Source } from '../formats/source.js';
import { Patch } from './patch.js';
import { place, type Obstacle, type PlacedRepair } from './placing.js';

/** Changes are held in memory until the copy is written. */
export const MOST_CHANGES = 250_000;
const MOST_LISTED = 20;

export interface Reading {
  readonly setup: Setup;
  readonly read: ReadOptions;
}

/** A finding that is still there. */
export interface Remainder {
  readonly record: number;
  readonly check: Check;
  readonly obstacle: Obstacle | undefined;
}

/** What is wrong with the input as one round saw it. */
export class Verdict {
  readonly counts = { error: 0, warning: 0, note: 0 };
  /** The first findings, with errors before the others. */
  readonly listed: Remainder[] = [];
  records = 0;
  recognized = 0;

  add(remainder: Remainder): void {
    const { listed, counts } = this;
    const { severity } = remainder.check;
    const index = severity === 'error' ? counts.error : listed.length;
    counts[severity]++;
    if (index >= MOST_LISTED) return;
    listed.splice(index, 0, remainder);
    listed.splice(MOST_LISTED);
  }
}

function bytesOf(input: InputRecord): RandomAccess {
  return { read: (at, length) => input.read(at, Math.max(0, Math.min(length, input.length - at))) };
}

function patched(input: InputRecord, patch: Patch): InputRecord {
  const record = Object.assign(new InputRecord(), input);
  const original = bytesOf(input);
  const length = input.length + patch.growth;
  if (input.file === undefined) record.setBytes(patch.read(original, 0, length));
  else record.file = { read: (at, count) => patch.read(original, at, count) };
  record.length = length;
  record.reportedLength = input.reportedLength + patch.growth;
  // The reader still sees the old bytes, so a fix of its own would be made again and again.
  record.findings = input.findings?.filter((finding) => finding.fix === undefined);
  return record;
}

/** The state of a repair between rounds. */
export class Draft {
  /** By the number of the record. */
  readonly patches = new Map<number, Patch>();
  /** What the last round found. Each is applied when the next one comes to its record. */
  pending = new Map<number, PlacedRepair[]>();
  /** There were more changes to make than `MOST_CHANGES`. */
  overflowed = false;
  private admitted = 0;

  async round(source: Source, reading: Reading): Promise<{ verdict: Verdict; detected: Detected }> {
    try {
      return await this.read(source, reading);
    } catch (error) {
      throw isDissectError(error) ? new DissectError(`${source.name}: ${error.message}`) : error;
    }
  }

  private async read(source: Source, { setup, read }: Reading) {
    const due = this.pending;
    this.pending = new Map();
    const verdict = new Verdict();
    const session = new Session(setup, source.name, FAILURES_ONLY);
    const detected = openInput(source, read);
    const sink: RecordSink = {
      form: () => undefined,
      finding: (finding) => session.report(finding),
      record: (input) => {
        const record = session.dissect(this.revise(session.records + 1, input, due));
        if (record.checks.length > 0) this.gather(record, detected, verdict);
      },
    };
    const steps = readRecords(detected, sink, read);
    while (!(await steps.next()).done);
    const last = session.finish();
    if (last !== undefined) this.gather(last, detected, verdict);
    verdict.records = session.records;
    verdict.recognized = session.recognized;
    return { verdict, detected };
  }

  private revise(index: number, input: InputRecord, due: Map<number, PlacedRepair[]>): InputRecord {
    let patch = this.patches.get(index);
    const repairs = due.get(index);
    if (repairs !== undefined) {
      due.delete(index);
      this.patches.set(index, (patch ??= new Patch(input.offset, input.line)));
      patch.apply(bytesOf(input), repairs);
    }
    return patch === undefined ? input : patched(input, patch);
  }

  /** A checksum waits until nothing else in its record is left to repair. */
  private gather(record: DissectedRecord, { format }: Detected, verdict: Verdict): void {
    const fields: PlacedRepair[][] = [];
    const sums: PlacedRepair[][] = [];
    for (const check of record.checks) {
      if (check.status !== 'fail') continue;
      const placed = place(record, check, format);
      const obstacle = typeof placed === 'string' ? placed : undefined;
      verdict.add({ record: record.index, check, obstacle });
      if (typeof placed === 'string' || placed.length === 0) continue;
      (check.rule.checksum ? sums : fields).push(placed);
    }
    for (const repairs of fields.length > 0 ? fields : sums) this.admit(repairs);
  }

  private admit(repairs: readonly PlacedRepair[]): void {
    // Past the limit, a packet that has changed still gets the sums that cover the change.
    const followsOn = repairs.every(
      ({ record, rule }) => rule.checksum && this.patches.has(record),
    );
    if (this.admitted >= (followsOn ? 2 * MOST_CHANGES : MOST_CHANGES)) {
      this.overflowed = true;
      return;
    }
    for (const repair of repairs) {
      this.admitted++;
      const others = this.pending.get(repair.record);
      if (others === undefined) this.pending.set(repair.record, [repair]);
      else others.push(repair);
    }
  }
}
