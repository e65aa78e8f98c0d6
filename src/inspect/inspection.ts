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

export function inspectMessages(
  messages: readonly Message[],
  margins: Margins = { before: 0, hasAfter: false },
): Inspection {
  const [{ bytes }] = messages;
  const uniform = messages.every((message) => message.bytes.length === bytes.length);
  const { clues, more } = findClues(bytes);
  const lengths = findLengths(messages);
  const checksums = findChecksums(messages, runningChecksums());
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
