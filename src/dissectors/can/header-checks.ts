import { plural, type Cursor, type Finding } from '../../plugin-api.js';
import { EXTENDED, ID_MASK, idText, LARGEST_STANDARD_ID, paddedLength } from './fields.js';
import { rules } from './rules.js';

/** A frame from a line of text has no padding: every byte after its header was given as data. */
export function isLogLine(c: Cursor): boolean {
  return !c.enclosed && c.record.linkType >= 0;
}

export function checkId(c: Cursor, word: number): void {
  const id = word & ID_MASK;
  if (word & EXTENDED || id <= LARGEST_STANDARD_ID) return c.pass(rules.id, c.start, 4, id);
  c.fail(rules.id, {
    offset: c.start,
    length: 4,
    actual: id,
    message:
      `${idText(id)} does not fit the 11 bits of a standard id, and would go out as ` +
      `${idText(id & LARGEST_STANDARD_ID)}. Mark it as extended: ` +
      `${idText(id | EXTENDED).slice(2)} for cansend.`,
  });
}

function lengthFault(c: Cursor, stated: number, fd: boolean, remote: boolean): Finding | undefined {
  const present = c.remaining;
  if (!remote && (stated > present || (stated < present && isLogLine(c))) && stated <= 64) {
    const message = `The length says ${stated}, but the frame has ${plural(present, 'data byte')}.`;
    if (fd || stated <= 8 || isLogLine(c)) return { cause: 'mismatch', expected: present, message };
  }
  if (stated <= 8) return undefined;
  const padded = paddedLength(stated);
  if (!fd || padded === undefined) {
    const kind = fd ? 'CAN FD frame holds at most 64' : 'classic frame holds at most 8';
    const way = fd || remote ? '' : ' Split the data, or send it as CAN FD ("##0" for cansend).';
    return { cause: 'too-long', message: `A ${kind} bytes, not ${stated}.${way}` };
  }
  if (padded === stated) return undefined;
  const message = `CAN FD has no frame of ${stated} bytes. Pad the data to ${padded}.`;
  return { cause: 'fd-length', expected: padded, message };
}

/** With the cursor at the data. Returns whether the length is sound. */
export function checkLength(c: Cursor, stated: number, fd: boolean, remote: boolean): boolean {
  const fault = lengthFault(c, stated, fd, remote);
  if (fault === undefined) c.pass(rules.len, c.start + 4, 1, stated);
  else c.fail(rules.len, { ...fault, offset: c.start + 4, length: 1, actual: stated });
  return fault === undefined;
}

export function checkRawDlc(c: Cursor, length: number, dlc: number): void {
  if (length === 8 && dlc > 8) return;
  c.fail(rules.len, {
    offset: c.start + 7,
    length: 1,
    actual: dlc,
    cause: 'raw-dlc',
    message: `A raw DLC is 9 to 15 on a frame of 8 bytes, not ${dlc} on one of ${length}.`,
  });
}
