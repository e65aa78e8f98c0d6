/**
 * Decides what to hide beyond the secret fields themselves. A reading that has lost its place
 * shows a secret under another field's name, so a message that does not add up is shown only as
 * far as something confirms it.
 */
import { decode } from './characters.js';
import { CARD_NUMBER, TRACK_2, type Format } from './formats.js';
import type { Located } from './locate.js';
import { bestReading } from './reading.js';
import { cardNumberIn, textOf, type Span } from './span.js';

const ENCODINGS = ['bcd', 'ascii', 'ebcdic'] as const;
/** A card number, its separator, and as much as a track can hold after it. */
const STRAY_TRACK = /\d{12,19}(?:[=Dd]\d{4}.{0,20}|\^.{0,64})/gs;

export type Range = readonly [start: number, end: number];

/** The first six and the last four digits, which PCI DSS lets anyone see. */
export function maskedCardNumber(digits: string): string {
  if (digits.length < 13) return '*'.repeat(digits.length);
  return digits.slice(0, 6) + '*'.repeat(digits.length - 10) + digits.slice(-4);
}

/** Stars, but for the ends of a card number that the text is known to start with. */
export function maskedText(text: string): string {
  const digits = cardNumberIn(text);
  if (digits === undefined || !text.startsWith(digits)) return '*'.repeat(text.length);
  const separator = text.charAt(digits.length);
  return (maskedCardNumber(digits) + separator).padEnd(text.length, '*');
}

function holdsSecret({ secret, type }: Format): boolean {
  return secret || type === 'tlv';
}

/** Where the reading can no longer be relied on to keep a listed secret apart. */
function doubtStart({ head, reading }: Located, formats: readonly Format[]): number {
  const { spans } = reading;
  const anchor = spans.findLastIndex((span) => span.luhn === true);
  const confirmed = anchor < 0 ? 0 : spans[anchor].format.number;
  const open = head.numbers.find((number) => number > confirmed && holdsSecret(formats[number]));
  if (open === undefined) return Infinity;
  if (open === CARD_NUMBER) return head.bitmapAt + head.bitmapBytes;
  const isPlain = ({ format, fault }: Span) =>
    format.prefix === 0 && format.number < TRACK_2 && fault === undefined;
  return spans.slice(anchor + 1).find((span) => !isPlain(span))?.start ?? Infinity;
}

/** A card number right after a bitmap that fails to list it. */
function unlistedCards({ bytes, head }: Located, formats: readonly Format[]): Range[] {
  return [1, 2].flatMap((bitmaps): Range[] => {
    const fieldsAt = head.bitmapAt + bitmaps * head.bitmapBytes;
    const alone = { ...head, fieldsAt, numbers: [CARD_NUMBER] };
    const task = { bytes, head: alone, formats, end: Infinity, endsAt: () => true };
    const span = bestReading(task, {}, 0)?.spans.at(0);
    return span?.luhn === undefined ? [] : [[span.start, span.end]];
  });
}

/** Wherever the pattern matches the fields' bytes, in any encoding. */
function matches({ bytes, head, size, reading }: Located, pattern: RegExp): Range[] {
  const end = Math.min(size, bytes.length, reading.end);
  return ENCODINGS.flatMap((encoding) => {
    const each = encoding === 'bcd' ? 2 : 1;
    return [...decode(bytes, head.fieldsAt, end, encoding).matchAll(pattern)].map(
      ({ index, 0: { length } }): Range => [
        head.fieldsAt + Math.floor(index / each),
        head.fieldsAt + Math.ceil((index + length) / each),
      ],
    );
  });
}

export class Secrets {
  private readonly ranges: Range[] = [];
  private readonly cards = new Set<string>();

  constructor(located: Located, formats: readonly Format[]) {
    const { reading, bytes } = located;
    for (const span of reading.spans) {
      if (span.luhn !== undefined) this.addCard(cardNumberIn(textOf(span, bytes)));
    }
    if (reading.isSound && reading.faults === 0) return;
    const own = reading.spans.filter((span) => span.luhn === true);
    const strays = [...unlistedCards(located, formats), ...matches(located, STRAY_TRACK)];
    this.ranges = strays.filter(
      ([from, to]) => !own.some(({ start, end }) => start < to && from < end),
    );
    const isOnlyCut = reading.outcome === 'cut' && reading.faults === 0;
    if (!reading.isSound && !isOnlyCut) this.ranges.push([doubtStart(located, formats), Infinity]);
  }

  addCard(digits: string | undefined): void {
    if (digits !== undefined) this.cards.add(digits);
  }

  /** Whether these bytes of the frame may be part of a secret. */
  doubts(start: number, end: number): boolean {
    return this.ranges.some((range) => range[0] < end && start < range[1]);
  }

  /** Whether the bytes repeat the message's card number, as private fields often do. */
  repeatedIn(bytes: Uint8Array): boolean {
    if (this.cards.size === 0 || bytes.length < 6) return false;
    return ENCODINGS.some((encoding) => {
      const text = decode(bytes, 0, bytes.length, encoding);
      return [...this.cards].some((digits) => text.includes(digits));
    });
  }
}
