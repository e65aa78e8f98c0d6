/** All that can be said of some unknown messages. */
import { runningChecksums } from '../checksums/catalogue.js';
import type { Clue } from './clue.js';
import { findClues } from './clues.js';
import { strengthOf, type Evidence, type Message } from './evidence.js';
import { findChecksums, type ChecksumMatch } from './find-checksums.js';
import { findLengths, type LengthMatch } from './find-lengths.js';
import { suggestLayout, type Margins } from './suggest-layout.js';
import { readValues, type Reading } from './values.js';
import type { Frame } from './wording.js';

export interface Inspection {
  readonly frame: Frame;
  /** Values and clues are those of the first message. */
  readonly values: readonly Reading[];
  readonly clues: readonly Clue[];
  readonly moreClues: number;
  readonly lengths: readonly LengthMatch[];
  readonly checksums: readonly ChecksumMatch[];
  readonly layout: string;
}

/** A weak match goes into the layout only while it is as likely as not. */
function usable<T extends Evidence>([first]: readonly T[]): T | undefined {
  return first && (strengthOf(first) !== 'weak' || first.odds < 0.7) ? first : undefined;
}

/** Beside a sound checksum at the end, a weak length is believed only if it counts up to it. */
function isBelied(length: LengthMatch, checksums: readonly ChecksumMatch[]): boolean {
  const checksum = checksums.at(0);
  if (checksum === undefined || checksum.at >= 0 || strengthOf(checksum) === 'weak') return false;
  const uncounted = length.extra - length.at - length.size;
  return strengthOf(length) === 'weak' && length.extra !== 0 && uncounted !== -checksum.at;
}

export function inspectMessages(
  messages: readonly Message[],
  margins: Margins = { before: 0, hasAfter: false },
): Inspection {
  const [{ bytes }] = messages;
  const uniform = messages.every((message) => message.bytes.length === bytes.length);
  const { clues, more } = findClues(bytes);
  // Where the bytes are one telling value, such as a NaN, a weak match among them is only noise.
  const isOneValue = clues.some(({ kind, length }) => kind !== 'text' && length === bytes.length);
  const worthShowing = (match: Evidence) => !isOneValue || strengthOf(match) !== 'weak';
  const checksums = findChecksums(messages, runningChecksums()).filter(worthShowing);
  const lengths = findLengths(messages)
    .filter(worthShowing)
    .filter((length) => !isBelied(length, checksums));
  const found = { length: usable(lengths), checksum: usable(checksums) };
  // The layout is made for the records that agree; it is then right that the others fail it.
  const misses = new Set([found.length, found.checksum].flatMap((match) => match?.misses ?? []));
  const agreeing = messages.filter(({ record }) => !misses.has(record));
  return {
    frame: { base: margins.before, length: uniform ? bytes.length : undefined },
    values: readValues(bytes),
    clues: clues.map((clue) => ({ ...clue, offset: clue.offset + margins.before })),
    moreClues: more,
    lengths,
    checksums,
    layout: suggestLayout(agreeing, found, margins),
  };
}
