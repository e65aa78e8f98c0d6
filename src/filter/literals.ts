/**
 * Fields declare no type, so a value in a filter keeps every reading that its spelling allows, and
 * the field's own value chooses among them: `10` is ten to a number and the byte 0x10 to bytes.
 */
import type { FieldDef } from '../core/declarations.js';
import { didYouMean } from '../core/nearest.js';
import { hexBytes } from '../core/spelling.js';
import { ipv4Number, ipv6Digits } from './addresses.js';
import { FilterError, type Token } from './tokens.js';

export type Scalar = number | bigint | boolean | string | Uint8Array;

/** Negative, zero or positive as the value is below, at or above the literal; else NaN. */
export type Comparer = (value: Scalar) => number;

const INTEGER = /^([+-]?)(0x[\da-f]+|0b[01]+|0[0-7]*|[1-9]\d*)$/i;
const DECIMAL = /^[+-]?(\d+\.\d*|\.\d+|\d+(?=e))(e[+-]?\d+)?$/i;
const SEPARATED_BYTES = /^[\da-f]{1,2}([:.-])[\da-f]{1,2}(\1[\da-f]{1,2})*$/i;
const PACKED_BYTES = /^(?:0x|:)?((?:[\da-f]{2})+|[\da-f]|[\da-f]{4}(?:\.[\da-f]{4}){2})$/i;
const MAC_BYTES = 6;

export function numberOf({ kind, text, bytes }: Token): number | bigint | undefined {
  if (kind === 'character') return bytes?.[0];
  if (/^(true|false)$/i.test(text)) return Number(text.toLowerCase() === 'true');
  if (DECIMAL.test(text)) return Number(text);
  const [, sign, digits] = INTEGER.exec(text) ?? [];
  if (digits === undefined) return undefined;
  const size = BigInt(digits.replace(/^0(?=\d)/, '0o'));
  const value = sign === '-' ? -size : size;
  return Number.isSafeInteger(Number(value)) ? Number(value) : value;
}

function hexSpelling(text: string): Uint8Array | undefined {
  if (SEPARATED_BYTES.test(text)) {
    return Uint8Array.from(text.split(/[:.-]/), (pair) => parseInt(pair, 16));
  }
  const digits = PACKED_BYTES.exec(text)?.[1].replaceAll('.', '');
  return digits === undefined ? undefined : Buffer.from(digits.padStart(2, '0'), 'hex');
}

export function bytesOf(token: Token): Uint8Array {
  return token.bytes ?? hexSpelling(token.text) ?? Buffer.from(token.text);
}

/** Whether it can only be meant as bytes, like `de:ad`. */
export function spellsBytes({ kind, text }: Token): boolean {
  return kind === 'word' && /[:-]|^0x/i.test(text) && hexSpelling(text) !== undefined;
}

/** Whether an unquoted word is a number, bytes or an address. */
export function spellsValue(token: Token): boolean {
  return /^[\d+-]|:/.test(token.text) || (numberOf(token) ?? hexSpelling(token.text)) !== undefined;
}

export function order<T extends number | bigint | string>(a: T, b: T): number {
  if (a < b) return -1;
  if (a > b) return 1;
  return a <= b ? 0 : NaN;
}

function prefixLength(token: Token, prefix: string | undefined, most: number): number {
  if (prefix === undefined) return most;
  if (/^\d+$/.test(prefix) && Number(prefix) <= most) return Number(prefix);
  throw new FilterError(token, `the prefix length in "${token.text}" must be from 0 to ${most}.`);
}

function networkComparer(token: Token): ((value: string) => number) | undefined {
  const [, address, prefix] = /^([^/]*)(?:\/(.*))?$/s.exec(token.text) ?? [];
  const v4 = ipv4Number(address);
  if (v4 >= 0) {
    const hosts = 2 ** (32 - prefixLength(token, prefix, 32));
    const network = Math.floor(v4 / hosts);
    return (value) => Math.floor(ipv4Number(value) / hosts) - network;
  }
  const v6 = ipv6Digits(address);
  if (v6 === undefined) return undefined;
  const hostBits = BigInt(128 - prefixLength(token, prefix, 128));
  const network = BigInt(`0x${v6}`) >> hostBits;
  return (value) => {
    const digits = ipv6Digits(value);
    return digits === undefined ? NaN : order(BigInt(`0x${digits}`) >> hostBits, network);
  };
}

function textComparer(token: Token): (value: string) => number {
  const { text, kind } = token;
  const bytes = hexSpelling(text);
  if (bytes?.length === MAC_BYTES && /[:.-]/.test(text)) {
    const mac = hexBytes(bytes, ':');
    return (value) => (value === text ? 0 : order(value.toLowerCase(), mac));
  }
  // In quotes it may be any text, such as the start of a URL.
  const network =
    kind === 'word' || /^[^/]*(\/\d\d?)?$/.test(text) ? networkComparer(token) : undefined;
  if (network !== undefined) return (value) => (value === text ? 0 : network(value));
  const addressLike = /^\d+(\.\d+){2,3}(\/.*)?$|:/.test(text);
  if (kind === 'word' && addressLike && (bytes === undefined || text.includes('.'))) {
    if (!/^\d\d?\.\d\d?\.\d\d?$/.test(text)) {
      throw new FilterError(token, `"${text}" is not an address or bytes. Put text in quotes.`);
    }
  }
  return (value) => order(value, text);
}

/** The numbers that the fields' declarations name so, as `UDP` is 17 in `ip.proto`. */
function namedNumbers(text: string, defs: readonly FieldDef[]): number[] {
  return defs
    .flatMap(({ names }) => Object.entries(names ?? {}))
    .filter(([, name]) => name.toLowerCase() === text.toLowerCase())
    .map(([number]) => Number(number));
}

function notANumber(token: Token, defs: readonly FieldDef[]): FilterError {
  const hint = didYouMean(
    token.text,
    defs.flatMap(({ names }) => Object.values(names ?? {})),
  );
  const subject = defs.length === 1 ? defs[0].name : 'the field';
  return new FilterError(token, `${subject} is a number, and "${token.text}" is not.${hint}`);
}

function isNumeric({ names, mask, flag, unit, display }: FieldDef): boolean {
  return mask !== 0 || flag || (names ?? unit ?? display) !== undefined;
}

function numberComparer(token: Token, defs: readonly FieldDef[]): (n: number | bigint) => number {
  const number = numberOf(token);
  if (number !== undefined) return (value) => order(value, number);
  const named = namedNumbers(token.text, defs);
  if (named.length > 0)
    return (value) => (named.includes(Number(value)) ? 0 : order(value, named[0]));
  if (defs.length > 0 && defs.every(isNumeric) && !spellsBytes(token))
    throw notANumber(token, defs);
  // A field may hold text in one place and a number in another; quotes say that text is meant.
  if (token.kind === 'string') return () => NaN;
  return () => {
    throw notANumber(token, defs);
  };
}

/** `defs` are the declarations of the fields that it is compared with. */
export function comparerOf(token: Token, defs: readonly FieldDef[]): Comparer {
  const compareNumber = numberComparer(token, defs);
  const compareText = textComparer(token);
  const bytes = bytesOf(token);
  return (value) => {
    if (typeof value === 'string') return compareText(value);
    if (typeof value === 'object') return Buffer.compare(value, bytes);
    return compareNumber(typeof value === 'boolean' ? Number(value) : value);
  };
}

/** Compares the values of two fields. */
export function compareValues(a: Scalar, b: Scalar): number {
  if (typeof a === 'object' || typeof b === 'object') {
    return typeof a === 'object' && typeof b === 'object' ? Buffer.compare(a, b) : NaN;
  }
  if (typeof a === 'string' && typeof b === 'string') {
    const distance = ipv4Number(a) - ipv4Number(b);
    return Number.isNaN(distance) ? order(ipv6Digits(a) ?? a, ipv6Digits(b) ?? b) : distance;
  }
  if (typeof a === 'string' || typeof b === 'string') return NaN;
  return order(typeof a === 'boolean' ? Number(a) : a, typeof b === 'boolean' ? Number(b) : b);
}
