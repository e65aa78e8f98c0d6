/** What `fix` tells the user. */
import { MASKED_PAIR } from '../core/masking.js';
import { hex, hexBytes, plural } from '../core/spelling.js';
import { messageWithFix, placeOf } from '../output/display.js';
import { paragraph } from '../output/layout.js';
import type { Screen } from '../output/palette.js';
import { safeText } from '../output/safe-text.js';
import type { Writer } from '../output/writer.js';
import { changesIn, type LocatedChange } from './copy.js';
import { unpack, type Packed } from './patch.js';
import { MOST_ROUNDS, type Outcome } from './repair.js';
import { MOST_CHANGES, type Remainder, type Verdict } from './round.js';

const MOST_BYTES_SHOWN = 16;
const MARKS = { error: '✗', warning: '!', note: '·' };
const LIMIT_NOTES = {
  rounds: `Stopped at the limit of ${MOST_ROUNDS} rounds: some repairs keep calling for others.`,
  changes: `Stopped at the limit of ${MOST_CHANGES} repairs a run. Run fix on the copy for the rest.`,
};

function spell(bytes: Packed, masked: boolean): string {
  const shown = unpack(bytes.slice(0, MOST_BYTES_SHOWN));
  const text = masked ? Array.from(shown, () => MASKED_PAIR).join(' ') : hexBytes(shown, ' ');
  return bytes.length > shown.length ? `${text} … (${bytes.length} bytes)` : text;
}

function describeChange({ record, patch, change }: LocatedChange, numbered: boolean): string {
  const [before, after] = [change.before, change.after].map((bytes) => spell(bytes, change.masked));
  const what =
    before === '' ? `insert ${after}` : after === '' ? `remove ${before}` : `${before} → ${after}`;
  const line = patch.line > 0 && numbered ? ` (line ${patch.line})` : '';
  const inFile = patch.offset > 0 ? ` (file offset ${hex(patch.offset + change.offset)})` : '';
  const where = `${numbered ? `record ${record}${line}: ` : ''}${safeText(change.rule.id)}`;
  return `${where} at ${hex(change.offset)}${inFile}: ${what}`;
}

function describeRemainder({ record, check, obstacle }: Remainder, numbered: boolean): string {
  const where = [check.rule.id, numbered && record > 0 && `in record ${record}`, placeOf(check)];
  const why = obstacle === undefined ? '' : ` Not repaired: ${obstacle}.`;
  const message = messageWithFix(obstacle === undefined ? check : { ...check, fix: undefined });
  return `${safeText(where.filter(Boolean).join(' '))}: ${message}${safeText(why)}`;
}

function describeRemaining({ counts, recognized, records }: Verdict, dryRun: boolean): string {
  if (recognized === 0) {
    return records === 0
      ? 'It holds no record to check.'
      : 'No dissector recognizes it, so nothing was checked. Name one with --as.';
  }
  const parts = Object.entries(counts).flatMap(([severity, count]) =>
    count > 0 ? [plural(count, severity)] : [],
  );
  const one = counts.error + counts.warning + counts.note <= 1;
  const verb = dryRun ? 'would remain' : one ? 'remains' : 'remain';
  return `${parts.join(', ') || 'No finding'} ${verb}.`;
}

/** `written` is the name of the copy; there is none in a dry run. */
export function report(out: Writer, screen: Screen, outcome: Outcome, written: string | undefined) {
  const { palette, columns } = screen;
  const { verdict, detected, limit } = outcome;
  const numbered = verdict.records > 1;
  const say = (text: string, hanging = 0) => out.write(paragraph(text, columns, 0, hanging));
  let count = 0;
  let recomputed = false;
  for (const located of changesIn(outcome.patches)) {
    out.write(`${describeChange(located, numbered)}\n`);
    count++;
    recomputed ||= located.change.rule.checksum === true;
  }
  if (count > 0) out.write('\n');

  for (const remainder of verdict.listed) {
    const { severity } = remainder.check;
    const label = `${MARKS[severity]} ${severity}`;
    const text = paragraph(`${label} ${describeRemainder(remainder, numbered)}`, columns, 0, 2);
    out.write(palette[severity](label) + text.slice(label.length));
  }
  const unlisted = Object.values(verdict.counts).reduce((a, b) => a + b) - verdict.listed.length;
  if (unlisted > 0) say(`… and ${unlisted} more, which "dissect check" lists.`);
  if (verdict.listed.length > 0) out.write('\n');

  if (recomputed) {
    say(
      'A recomputed checksum does not bring damaged data back: it only fits the bytes as they now are.',
    );
  }
  if (count > 0 && detected.gzipped)
    say('The changes are to the content of the gzip, which is packed anew.');
  if (limit !== undefined) say(LIMIT_NOTES[limit]);
  const changes = count === 0 ? 'no change' : plural(count, 'change');
  const done =
    written === undefined
      ? `Dry run: ${changes} to make.`
      : `Wrote ${safeText(written)} with ${changes}.`;
  say(`${done} ${describeRemaining(verdict, written === undefined)}`);
}
