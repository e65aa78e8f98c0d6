/** Makes deflate streams: with Node's zlib, or bit by bit for what no compressor writes. */
import fc from 'fast-check';
import { constants, deflateRawSync } from 'node:zlib';

/** Packs bits given in the order that they are read. Spaces are for the eye. */
export function packed(...parts) {
  const bits = parts.join('').replaceAll(' ', '');
  const result = Buffer.alloc(Math.ceil(bits.length / 8));
  [...bits].forEach((bit, at) => (result[at >> 3] |= Number(bit) << (at & 7)));
  return result;
}

/** A number as deflate packs it, lowest bit first. */
export function number(value, count) {
  return [...value.toString(2).padStart(count, '0')].reverse().join('');
}

/** Bytes that do not compress. */
export function noise(length, seed = 1) {
  return Buffer.alloc(length).map(
    () => (seed = (Math.imul(seed, 1664525) + 1013904223) | 0) >>> 24,
  );
}

/** Text with repeats near and far, and letters rare enough to get long codes. */
export function prose(length, seed = 1) {
  const random = noise(length + 2, seed);
  const text = Buffer.alloc(length);
  for (let at = 0; at < length;) {
    const distance = 1 + ((random[at + 1] * 256 + random[at + 2]) >> (random[at] % 16));
    if (random[at] < 48 && distance <= at) {
      const end = Math.min(length, at + (random[at] < 2 ? 300 : 7));
      for (; at < end; at++) text[at] = text[at - distance];
    } else {
      text[at] =
        97 + Math.clz32(random[at + 1] * 256 + random[at + 2]) - 16 + (random[at] & 7) * 17;
      at++;
    }
  }
  return text;
}

export const contents = fc.oneof(
  fc.uint8Array({ maxLength: 40 }).map((bytes) => Buffer.from(bytes)),
  fc.tuple(fc.nat(6000), fc.nat()).map(([length, seed]) => prose(length, seed)),
  fc
    .tuple(fc.nat(3000), fc.string({ minLength: 1 }))
    .map(([length, fill]) => Buffer.alloc(length, fill)),
);

export const settings = fc.record({
  level: fc.integer({ min: 0, max: 9 }),
  strategy: fc.integer({ min: 0, max: 4 }),
  windowBits: fc.integer({ min: 9, max: 15 }),
  memLevel: fc.integer({ min: 1, max: 9 }),
});

/** Raw streams of several parts, each but the last ending on a flush marker. */
export const rawStreams = fc
  .array(
    fc.tuple(contents, settings, fc.constantFrom(constants.Z_SYNC_FLUSH, constants.Z_FULL_FLUSH)),
    { minLength: 1, maxLength: 3 },
  )
  .map((parts) =>
    Buffer.concat(
      parts.map(([content, options, flush], index) => {
        const finishFlush = index === parts.length - 1 ? constants.Z_FINISH : flush;
        return deflateRawSync(content, { ...options, finishFlush });
      }),
    ),
  );

/** The input with the `fix` of each finding applied. */
export function fixed(input, { checks }) {
  return checks
    .filter((check) => check.fix !== undefined)
    .reduceRight(
      (rest, { offset, length, fix }) =>
        Buffer.concat([
          rest.subarray(0, offset),
          Buffer.from(fix, 'hex'),
          rest.subarray(offset + length),
        ]),
      input,
    );
}
