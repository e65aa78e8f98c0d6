/** Seeded damage, so that a number is enough to make any failing input again. */

const TELLING_BYTES = [0x00, 0x01, 0x02, 0x04, 0x10, 0x20, 0x30, 0x7f, 0x80, 0xfe, 0xff];
const TELLING_TEXT = [
  '\n',
  '\r',
  ' ',
  '*',
  '"',
  '\\',
  '(',
  ')',
  '[',
  ']',
  '{',
  '}',
  '-',
  '0x',
  '#',
  ';',
  ':',
  ',',
  '|',
  '999999999999',
  '\x1b',
];

/** Gives whole numbers below a limit. */
export function randomFrom(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  return (limit) => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) % Math.max(1, limit);
  };
}

export const pick = (below, items) => items[below(items.length)];

function changeOnce(bytes, below, others) {
  const at = below(bytes.length);
  const span = 1 + below(below(4) === 0 ? 64 : 4);
  const splice = (removed, ...added) =>
    Buffer.concat([bytes.subarray(0, at), ...added, bytes.subarray(at + removed)]);
  const other = pick(below, others);
  const from = below(other.length);
  return pick(below, [
    () => splice(1, Buffer.of(bytes[at] ^ (1 << below(8)))),
    () => splice(1, Buffer.of(bytes[at] + below(9) - 4)),
    () => splice(1, Buffer.of(below(256))),
    () => splice(1, Buffer.of(pick(below, TELLING_BYTES))),
    () => splice(span, Buffer.alloc(span, pick(below, TELLING_BYTES))),
    () => splice(below(2), Buffer.from(pick(below, TELLING_TEXT))),
    () => splice(span),
    () =>
      splice(0, ...Array(1 + below(below(8) === 0 ? 80 : 2)).fill(bytes.subarray(at, at + span))),
    () => splice(below(2) * span, other.subarray(from, from + span)),
    () => bytes.subarray(0, at),
  ])();
}

/** `seed` with a few changes, some of which take bytes from the `others`. */
export function mutate(seed, below, others) {
  let bytes = seed;
  for (let changes = 1 + below(below(3) === 0 ? 8 : 2); changes > 0; changes--)
    bytes = changeOnce(bytes, below, others);
  return bytes;
}
