/** A first number of another shape than the bytes after it: a time, a counter or an address. */
import type { Time } from '../records/heading.js';
import { canWait, matchAt, quoted, refusal, type Line } from '../rows/row.js';

interface Lead {
  readonly line: Line;
  readonly at: number;
  readonly token: string;
  /** The token with each number as a 0, such as `[0]` or `0:0`. */
  readonly shape: string;
  /** More than the usual gap follows it. */
  readonly setOff: boolean;
  /** Several bytes follow, one by one. Less could be the short end of a row of words. */
  readonly beforePairs: boolean;
}

export interface Stamp {
  readonly time?: Time;
  /** Where the rest of the line starts. */
  readonly next: number;
}

const NUMBER = String.raw`(?:0x)?[\da-f]{1,20}(?:[:./-][\da-f]{1,9}){0,2}`;
const TOKEN = new RegExp(
  String.raw`(\s*)([[(<{] *${NUMBER} *[\])>}]:?|${NUMBER})(\s*[,;|]\s*|\s+-\s+|\s+)(?=\S)`,
  'iy',
);
/** Two pairs and their separator, or a last pair. */
const PAIRS = /((?:0x)?)[\da-f]{2}(?:(,?\s+|[,:;-])\1[\da-f]{1,2}(?!\w)|\s*$)/iy;
/** The digits of one run that ends the line, or of the first of several groups. */
const GROUP = /((?:[\da-f]{2}){2,})(?:\s*$|( )[\da-f]{4})/iy;
const DIRECTION = /[TR]X\b|(?:sen[dt]|recv|received)\b|[<>]+ |-+>|<-/iy;
const LOG_ENTRY = /\w.{0,80}?\b[\da-f]{2} [\da-f]{2}\b/iy;
const PLAIN_ROW = /\s*(?:0x)?(?:[\da-f]{2})+\b(?! [\da-f]*[g-wyz])/iy;
const MINUTES = /^\[?([01]?\d|2[0-3]):([0-5]\d)\]?$/;
/** Seconds or milliseconds since 1970, from 2014 to 2033. */
const EPOCH = /^[[(]?(1[4-9]\d{8})(\d{3})?[\])]?$/;
const COUNTER = /^[[(<] *(\d+) *[\])>]:?$/;

function shapeOf(token: string): string {
  return token.replace(/ /g, '').replace(/(0x)?[\da-f]+/gi, '0');
}

function isDecimal(token: string): boolean {
  return !/[a-fx]/i.test(token);
}

/** Whether the token is spelt unlike what stands at `next`. */
function differs(token: string, setOff: boolean, text: string, next: number): boolean {
  const pairs = matchAt(PAIRS, text, next);
  if (/^(0x)?\w\w?$/i.test(token)) {
    return pairs !== undefined && /^\d\d$/.test(token) && (setOff || pairs[1] !== '');
  }
  if (pairs !== undefined) return !token.includes(pairs[2] ?? ' ') || /^\W/.test(token);
  if (COUNTER.test(token) && token.length > 4 && matchAt(LOG_ENTRY, text, next)) return true;
  const group = matchAt(GROUP, text, next);
  if (group === undefined) return isDecimal(token) && matchAt(DIRECTION, text, next) !== undefined;
  if (group[1].length === token.length) return false;
  return group[2] === undefined ? isDecimal(token) : setOff && token.length > group[1].length;
}

function findLead(line: Line, from: number): Lead | undefined {
  const match = line.unfinished ? undefined : matchAt(TOKEN, line.text, from);
  if (match === undefined) return undefined;
  const [whole, indent, token, gap] = match;
  const next = from + whole.length;
  const separator = matchAt(PAIRS, line.text, next)?.[2];
  const setOff = /\s\s|\t/.test(gap) && gap !== separator;
  if (!differs(token, setOff, line.text, next)) return undefined;
  const beforePairs = separator !== undefined;
  return { line, at: from + indent.length, token, shape: shapeOf(token), setOff, beforePairs };
}

function timeOf(token: string): Time | undefined {
  const clock = MINUTES.exec(token);
  if (clock) return { seconds: Number(clock[1]) * 3600 + Number(clock[2]) * 60, nanoseconds: 0 };
  const epoch = EPOCH.exec(token);
  if (epoch === null) return undefined;
  return { seconds: Number(epoch[1]), nanoseconds: Number(epoch[2] ?? 0) * 1e6 };
}

/** Whether a number in brackets counts up to the one below, and is not written as bytes would be. */
function isCounter(token: string, below: string): boolean {
  const [from, to] = [COUNTER.exec(token)?.[1], COUNTER.exec(below)?.[1]];
  if (from === undefined) return false;
  if (from.length % 2 === 1) return true;
  if (to === undefined || to.length < 3) return false;
  const step = Number(to) - Number(from);
  return from[0] === '0' ? from.length > 4 && step > 0 : step >= 0;
}

/** Whether it is too like an address or a counter to be taken for bytes, even in a single row. */
function isSuspect({ token, setOff, beforePairs }: Lead): boolean {
  if (COUNTER.test(token)) return /\d{4}/.test(token);
  if (!/^\w{4,}$/.test(token)) return false;
  if (!beforePairs) return setOff && token.length >= 8;
  return setOff || /^0x\w{8}/i.test(token) || (token.length % 8 === 0 && /^0|0$/.test(token));
}

/** Whether two rows start with a column of their own. A first byte may be set apart, but not count. */
function isColumn(above: Lead, below: Lead): boolean {
  if (above.shape !== below.shape) return false;
  return above.token.length > 2 || Number(below.token) === Number(above.token) + 1;
}

function ambiguity({ line, at, token }: Lead): Error {
  const why =
    `${quoted(token)} may be bytes, or an address, a counter or a time. ` +
    'Write it like the bytes after it, or delete it.';
  return refusal(line, at, why);
}

/** Holds a row with such a number until the next line shows what it is. */
export class LeadColumn {
  private held: Lead | undefined = undefined;
  /** The last row's lead, which was taken for bytes. */
  private above: Lead | undefined = undefined;
  /** The shape of the counter that starts the lines, once it is known. */
  private counter: string | undefined = undefined;
  /** The last row had no lead, so the next one's is not on every line. */
  private belowPlainRow = false;

  constructor(private readonly release: (line: Line, stamp: Stamp | undefined) => void) {}

  /** The time or the known counter that starts the line. In a dump, a long number is an offset. */
  stampOf(line: Line, inDump = false): Stamp | undefined {
    const match = matchAt(TOKEN, line.text, 0);
    if (match === undefined || match[2].length < 3) return undefined;
    const [{ length: next }, , token] = match;
    const time = inDump ? undefined : timeOf(token);
    if (time !== undefined && findLead(line, 0) !== undefined) return { time, next };
    return COUNTER.test(token) && shapeOf(token) === this.counter ? { next } : undefined;
  }

  /** Looks at a line whose bytes would start at `from`, and takes it if it has to wait. */
  holds(line: Line, from: number, endsInText: () => boolean): boolean {
    const found = findLead(line, from);
    const lead = found === undefined || endsInText() ? undefined : found;
    if (lead === undefined) {
      if (!matchAt(PLAIN_ROW, line.text, from)) return false;
      this.above = undefined;
      this.belowPlainRow = true;
      return false;
    }
    const { above } = this;
    const excused = this.belowPlainRow && !isDecimal(lead.token);
    if (above !== undefined && !excused && isColumn(above, lead)) throw ambiguity(above);
    this.above = lead;
    if (from > 0 || !canWait(line)) return false;
    this.held = lead;
    return true;
  }

  /** Decides on a held row by the line after it, or by there being none. */
  settle(next?: Line): void {
    const { held } = this;
    if (held === undefined) return;
    this.held = undefined;
    const text = next?.text ?? '';
    if (isCounter(held.token, matchAt(TOKEN, text, 0)?.[2] ?? '')) {
      this.counter = held.shape;
      this.above = undefined;
      return this.release(held.line, this.stampOf(held.line));
    }
    const alone = !this.belowPlainRow && !matchAt(PLAIN_ROW, text, 0);
    if (alone && isSuspect(held)) throw ambiguity(held);
    this.release(held.line, undefined);
  }
}
