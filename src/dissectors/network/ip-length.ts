import { uintBytes, type Cursor, type Rule } from '../../plugin-api.js';
import { lengthIsToBlame, swap16, type IpContext } from './ip-context.js';

export const LENGTH_CAUSES = { 'byte-swapped': 'It was written in host byte order.' };

/** The length field of an IP header. */
export interface LengthField {
  readonly rule: Rule;
  readonly at: number;
  /** Bytes at the start of the packet that it does not count. */
  readonly uncounted: number;
}

/** Ends the layer where its length field says, or blames the field and reads what there is. */
export function applyLength(c: Cursor, ip: IpContext, field: LengthField, stated: number): void {
  const total = stated + field.uncounted;
  const swapped = swap16(stated) + field.uncounted;
  if (
    total < ip.headerBytes ||
    (total > c.length && (lengthIsToBlame(c) || swapped === c.length))
  ) {
    blameLength(c, ip, field, stated);
  } else {
    c.pass(field.rule, c.start + field.at, 2, stated);
    c.limit(total);
  }
}

/** The longest IP packet that may have been padded, when its true length cannot be told. */
const LONGEST_PADDED = 46;

function blameLength(
  c: Cursor,
  ip: IpContext,
  { rule, at, uncounted }: LengthField,
  actual: number,
): void {
  const swapped = swap16(actual) + uncounted;
  const isSwapped =
    swapped === c.length ||
    (c.length <= LONGEST_PADDED && swapped >= ip.headerBytes && swapped < c.length);
  const expected = Math.max(0, (isSwapped ? swapped : c.length) - uncounted);
  const certain = isSwapped || (c.length > LONGEST_PADDED && expected <= 0xffff);
  const what = uncounted > 0 ? 'follow the header' : 'of IP header and payload are here';
  c.fail(rule, {
    offset: c.start + at,
    length: 2,
    actual,
    expected,
    cause: isSwapped ? 'byte-swapped' : undefined,
    fix: certain ? uintBytes(expected, 2) : undefined,
    message: `${actual}, but ${expected} bytes ${what}.${isSwapped ? ` ${LENGTH_CAUSES['byte-swapped']}` : ''}`,
  });
  ip.lengthInDoubt = true;
  if (isSwapped) c.limit(swapped);
  // An inner length may agree with the wrong one, which would be the same fault again.
  else if (c.shortage !== 'quoted') c.expectExcerpt('fragment');
}
