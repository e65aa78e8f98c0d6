/** A file that went through a string on its way, so that none of its sizes mean anything. */
import { isUtf8 } from 'node:buffer';
import type { Cursor } from '../../plugin-api.js';
import { riffRules } from './riff-declarations.js';

const SAMPLE_BYTES = 4096;
const HEADER_CHARACTERS = 44;
/** A header alone can be valid UTF-8 by chance, but not with this many such characters. */
const FEWEST_CHANGED = 8;
const REPLACEMENT = '\ufffd';

/** The start of the file as text, if it is valid UTF-8. The sample may end inside a character. */
function asText(c: Cursor): string | undefined {
  const sample = c.slice(c.position, Math.min(c.available, SAMPLE_BYTES));
  const whole = [0, 1, 2].map((cut) => sample.subarray(0, sample.length - cut)).find(isUtf8);
  return whole && Buffer.from(whole).toString();
}

export function stopIfHandledAsText(c: Cursor): void {
  if (c.available < HEADER_CHARACTERS || !c.hasText(c.position, 'RIFF')) return;
  c.littleEndian = true;
  if (c.u32At(c.position + 4) + 8 === c.remaining) return;
  const text = asText(c);
  const first = text?.search(/[^\0-\x7f]/) ?? -1;
  if (text === undefined || first < 0) return;
  const changed = text.replace(/[\0-\x7f]/g, '');
  const replaced = changed.includes(REPLACEMENT);
  const telling = changed.length >= FEWEST_CHANGED || (replaced && first < HEADER_CHARACTERS);
  // Tags may hold any script, but Latin-1 ends at U+00FF.
  if (!telling || (!replaced && /[^\x80-\xff]/.test(changed))) return;
  c.summary('RIFF file, damaged as text');
  c.stop(riffRules.binary, {
    offset: c.position + first,
    cause: replaced ? 'replaced' : 'utf8',
    message: replaced
      ? 'The file was decoded as text, which replaced most bytes above 0x7f with ef bf bd. The audio is lost: fetch it again as binary.'
      : 'The file was written as UTF-8 text, which made two bytes of each above 0x7f. "iconv -f utf-8 -t latin1" undoes that.',
  });
}
