/** Sifts the types that may start somewhere by their first bytes, since a trial costs far more. */
import type { Cursor } from '../../../plugin-api.js';
import { NULL_SIZE, type QtType } from '../reader.js';
import { QVariant, QVariantList, QVariantMap } from '../types/catalogue.js';
import { QStringList } from '../types/classes.js';
import { QString } from '../types/strings.js';
import { isVariantId } from '../types/variant-ids.js';
import { Evidence, textEvidence } from './evidence.js';

/** This much of a text is looked at before a trial. */
const GLANCE_BYTES = 16;
const NEARBY_BYTES = 256;

function mayBeString(c: Cursor, offset: number, end: number): boolean {
  if (offset + 4 > c.captured) return offset + 4 <= end;
  const length = c.u32At(offset);
  const text = offset + 4;
  if (length === NULL_SIZE) return text <= end;
  if (length % 2 === 1 || text + length > end) return false;
  return textEvidence(c, text, Math.min(length, c.captured - text, GLANCE_BYTES)) > -20;
}

function mayBeVariant(c: Cursor, offset: number, end: number, flagged: boolean): boolean {
  if (offset + 5 > end) return false;
  if (offset + 4 > c.captured) return true;
  const id = c.u32At(offset);
  if (!isVariantId(id)) return false;
  if (offset + 5 > c.captured) return true;
  const flag = c.u8At(offset + 4);
  if (id === 0) return flag === (flagged ? 1 : 0xff);
  return !flagged || flag <= 1;
}

/** `flagged` says that variants have a null flag. Where the evidence ties, the earlier type wins. */
export function typesAt(c: Cursor, offset: number, end: number, flagged: boolean): QtType[] {
  const types = mayBeString(c, offset, end) ? [QString] : [];
  if (offset + 4 > Math.min(end, c.captured)) return types;
  const count = c.u32At(offset);
  if (count > 0 && offset + 4 + count * 4 <= end) {
    if (mayBeString(c, offset + 4, end)) types.push(QStringList, QVariantMap);
    if (mayBeVariant(c, offset + 4, end, flagged)) types.push(QVariantList);
  }
  if (!mayBeVariant(c, offset, end, flagged)) return types;
  return count === 0 && offset + 4 < c.captured ? [QVariant, ...types] : [...types, QVariant];
}

/** Whether a QString of more than one letter stands near the cursor, in its byte order. */
export function hasTextNearby(c: Cursor): boolean {
  const last = Math.min(c.captured, c.position + NEARBY_BYTES) - 8;
  for (let offset = c.position; offset <= last; offset++) {
    const length = c.u32At(offset);
    if (length < 4 || length % 2 === 1 || length > 0xffffff) continue;
    const present = Math.min(length, c.captured - offset - 4);
    if (present < length && c.enclosed) continue;
    if (textEvidence(c, offset + 4, Math.min(present, GLANCE_BYTES)) > Evidence.LETTER) return true;
  }
  return false;
}
