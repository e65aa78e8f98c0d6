/** How values and findings read, the same in every view and report. */
import type { Value } from '../core/declarations.js';
import { OWN_BYTES, type Check, type Field } from '../core/record.js';
import { hex, hexBytes } from '../core/spelling.js';
import { safeText } from './safe-text.js';

const LONGEST_FIX_SHOWN = 32;

/** Whether nothing is declared or set that would show a number as other than its digits. */
export function isShownBare({ display, def }: Field): boolean {
  return (display ?? def.display ?? def.names ?? def.unit) === undefined;
}

/** What the dissector wants read instead of the bare value, if anything. */
export function displayOf(field: Field): string | undefined {
  const { def, value } = field;
  if (field.display !== undefined) return field.display;
  if (typeof value !== 'number' && typeof value !== 'bigint') return undefined;
  const { display, names, unit } = def;
  if (isShownBare(field)) return undefined;
  let text: string;
  if (display === 'hex')
    text = hex(value, Math.ceil((field.bits?.count ?? field.length * 8) / 4) / 2);
  else text = display === undefined ? numberText(value) : display(Number(value));
  if (unit !== undefined) text += unit === 'bytes' && value === 1 ? ' byte' : ` ${unit}`;
  const name = names?.[Number(value)];
  return name === undefined ? text : `${name} (${text})`;
}

export function numberText(value: number | bigint): string {
  if (value === Infinity) return 'Inf';
  return value === -Infinity ? '-Inf' : String(value);
}

/** A value in one line, with text in quotes only inside lists and maps. Not yet made safe. */
export function valueText(value: Value): string {
  if (typeof value === 'string') return value;
  if (typeof value === 'number' || typeof value === 'bigint') return numberText(value);
  if (typeof value === 'boolean' || value === null) return String(value);
  if (value instanceof Uint8Array) return hexBytes(value);
  const nested = (item: Value) => (typeof item === 'string' ? `"${item}"` : valueText(item));
  if (Array.isArray(value)) return `[${value.map(nested).join(', ')}]`;
  const entries = Object.entries(value).map(([key, item]) => `${key}: ${nested(item)}`);
  return `{${entries.join(', ')}}`;
}

/** "at 0x1c (line 2, column 37)", or nothing for a check that has no place. */
export function placeOf(check: Check): string {
  const column = check.column === undefined ? '' : `, column ${check.column}`;
  const line = check.line === undefined ? '' : `line ${check.line}${column}`;
  if (check.offset === undefined) return line && `at ${line}`;
  const buffer = check.buffer === OWN_BYTES ? '' : ` of buffer ${check.buffer}`;
  return `at ${hex(check.offset)}${buffer}${line && ` (${line})`}`;
}

/** The check's message with its repair, safe to print. */
export function messageWithFix(check: Check): string {
  const { command } = check;
  return sentences(check) + (command === undefined ? '' : ` ${safeText(command)}`);
}

/** As `messageWithFix`, without the command, for a view that gives that a line of its own. */
export function sentences({ message, fix, length }: Check): string {
  if (fix === undefined || fix.length > LONGEST_FIX_SHOWN) return safeText(message);
  if (fix.length === 0) return `${safeText(message)} Remove these bytes.`;
  return `${safeText(message)} ${length === 0 ? 'Insert' : 'Write'} ${hexBytes(fix, ' ')}.`;
}
