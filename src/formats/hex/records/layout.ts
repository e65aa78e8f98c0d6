/** How the bytes as a dump writes them become the bytes of its record. */

/** After `at` written bytes, the last `rowLength` of them repeat for `length` bytes. */
export interface Repeat {
  readonly at: number;
  readonly rowLength: number;
  readonly length: number;
}

export interface Layout {
  /** The size of the words that are written last byte first, or 1. */
  readonly word: number;
  readonly repeats: readonly Repeat[];
  /** Bytes at the end that only fill the last word. */
  readonly filler: number;
}

export const AS_WRITTEN: Layout = { word: 1, repeats: [], filler: 0 };

/** What the name of a form says about the order of the bytes in its words. */
export const SWAPPED = 'little-endian words';
export const ASSUMED_SWAPPED = 'little-endian words assumed';
export const ASSUMED_AS_WRITTEN = 'big-endian words assumed';

export function formName(name: string, order: string | undefined): string {
  return order === undefined ? name : `${name}, ${order}`;
}

export function arrangedLength(written: number, { repeats, filler }: Layout): number {
  return repeats.reduce((sum, repeat) => sum + repeat.length, written - filler);
}

function swapWords(bytes: Uint8Array, word: number): void {
  for (let start = 0; start < bytes.length; start += word) {
    for (let i = start, j = Math.min(start + word, bytes.length) - 1; i < j; i++, j--) {
      const byte = bytes[i];
      bytes[i] = bytes[j];
      bytes[j] = byte;
    }
  }
}

/** The record's bytes. It may change `written`. */
export function arrange(written: Uint8Array, layout: Layout): Uint8Array {
  if (layout.word > 1) swapWords(written, layout.word);
  const kept = layout.filler > 0 ? written.subarray(0, written.length - layout.filler) : written;
  if (layout.repeats.length === 0) return kept;
  const bytes = Buffer.alloc(arrangedLength(written.length, layout));
  let from = 0;
  let to = 0;
  for (const { at, rowLength, length } of layout.repeats) {
    bytes.set(kept.subarray(from, at), to);
    to += at - from;
    bytes.fill(written.subarray(at - rowLength, at), to, to + length);
    to += length;
    from = at;
  }
  bytes.set(kept.subarray(from), to);
  return new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** Which of the `written` bytes spells the record's byte at `offset`. */
export function writtenIndex(offset: number, written: number, layout: Layout): number {
  let index = offset;
  for (const { at, rowLength, length } of layout.repeats) {
    if (index < at) break;
    if (index < at + length) {
      index = at - rowLength + ((index - at) % rowLength);
      break;
    }
    index -= length;
  }
  const start = index - (index % layout.word);
  return Math.min(start + layout.word, written) - 1 - (index - start);
}
