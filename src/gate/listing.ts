/** Makes a finding outlive its record, and decides how many do. */
import type { Value } from '../core/declarations.js';
import { NO_LINK_TYPE } from '../core/input.js';
import { isMasked } from '../core/masking.js';
import { OWN_BYTES, type Check, type DissectedRecord } from '../core/record.js';
import { placeOf } from '../output/display.js';
import type { Listed, Tally } from '../output/reports/report.js';
import type { InputRun } from '../run/input-run.js';

/** Bounds the report, and with it the memory, whatever the number of findings. */
export class Quota {
  private listed = 0;

  /** Past `inAll`, only the first finding of each rule in each sample is listed. */
  constructor(
    private readonly perRule: number,
    private readonly inAll = Infinity,
  ) {}

  admits({ listed }: Tally): boolean {
    const most = this.listed < this.inAll ? this.perRule : Math.min(1, this.perRule);
    if (listed.length >= most) return false;
    this.listed++;
    return true;
  }
}

/** A copy that shares no bytes with the reader's buffer, and shows none that are masked. */
function detached(record: DissectedRecord | undefined, check: Check): Check {
  const { buffer, offset, length } = check;
  const secret = record && offset !== undefined && isMasked(record, buffer, offset, length);
  const copy = (bytes: Uint8Array) => (secret ? undefined : new Uint8Array(bytes));
  const kept = (value: Value | undefined) => (value instanceof Uint8Array ? copy(value) : value);
  const line = check.line ?? (record?.input.line || undefined);
  return {
    ...check,
    line,
    actual: kept(check.actual),
    expected: kept(check.expected),
    fix: check.fix && copy(check.fix),
  };
}

function recordName({ index, input }: DissectedRecord): string {
  const isPacket = input.linkType !== NO_LINK_TYPE;
  // A stored file or a pasted dump is usually the only record, and needs no number.
  if (index === 0 || (index === 1 && !isPacket && !input.hasTime)) return '';
  return `in ${isPacket ? 'packet' : 'record'} ${index}`;
}

function placeIn(record: DissectedRecord | undefined, check: Check): string {
  if (record === undefined) return '';
  const buffer = check.buffer === OWN_BYTES ? undefined : record.buffers[check.buffer];
  const place = placeOf(check).replace(/buffer \d+/, `the ${buffer?.kind} bytes`);
  return `${recordName(record)} ${place}`.trim();
}

export function lineOf(record: DissectedRecord | undefined, check: Check, run: InputRun): number {
  if (record === undefined) return 1;
  const line = check.line ?? record.input.line;
  if (line > 0) return line;
  return run.input?.format.text ? 1 : record.index || run.session.records || 1;
}

function fileOffsetOf({ index, input }: DissectedRecord, check: Check, run: InputRun) {
  if (index === 0 || input.offset < 0 || run.input?.gzipped) return undefined;
  return check.buffer === OWN_BYTES ? input.offset + (check.offset ?? 0) : undefined;
}

export function listed(
  record: DissectedRecord | undefined,
  found: Check,
  run: InputRun,
  digest: string,
): Listed {
  const check = detached(record, found);
  return {
    check,
    record: record?.index || undefined,
    place: placeIn(record, check),
    line: lineOf(record, check, run),
    fileOffset: record && fileOffsetOf(record, check, run),
    digest,
  };
}
