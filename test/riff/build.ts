/** Writes RIFF as its specification describes it. */

export function le(size, ...values) {
  return Buffer.concat(
    values.map((value) => {
      const word = Buffer.alloc(8);
      word.writeBigInt64LE(BigInt(value));
      return word.subarray(0, size);
    }),
  );
}

function join(parts) {
  return Buffer.concat(parts.map((part) => Buffer.from(part, 'latin1')));
}

export function unpadded(id, ...parts) {
  const body = join(parts);
  return join([id, le(4, body.length), body]);
}

export function chunk(id, ...parts) {
  const bytes = unpadded(id, ...parts);
  return join([bytes, Buffer.alloc(bytes.length % 2)]);
}

export function wav(...chunks) {
  return unpadded('RIFF', 'WAVE', ...chunks);
}

export function fmt({
  tag = 1,
  channels = 2,
  rate = 8000,
  bits = 16,
  align = channels * Math.ceil(bits / 8),
  byteRate = rate * align,
  extension = undefined,
} = {}) {
  const extra = extension === undefined ? [] : [le(2, extension.length), extension];
  return chunk('fmt ', le(2, tag, channels), le(4, rate, byteRate), le(2, align, bits), ...extra);
}

export function extensible({ valid = 16, mask = 3, subFormat = 1, ...format } = {}) {
  const guid = [le(4, subFormat), Buffer.from('00001000800000aa00389b71', 'hex')];
  return fmt({ ...format, tag: 0xfffe, extension: join([le(2, valid), le(4, mask), ...guid]) });
}

export function data(size = 80) {
  return chunk('data', Buffer.from(Array.from({ length: size }, (_, i) => (i * 37 + 129) % 251)));
}

export function rf64(audioBytes, id = 'RF64') {
  const ds64 = chunk('ds64', le(8, 72 + audioBytes, audioBytes, audioBytes / 4), le(4, 0));
  return join([id, le(4, -1), 'WAVE', ds64, fmt(), 'data', le(4, -1)]);
}

/** A copy with `bytes` written at `offset`. */
export function put(file, offset, bytes) {
  const copy = Buffer.from(file);
  copy.set(Buffer.from(bytes, 'latin1'), offset);
  return copy;
}

export const info = chunk('LIST', 'INFO', chunk('INAM', 'Tone\0'), chunk('ISFT', 'A test\0\0'));

export function cue(frame) {
  return chunk('cue ', le(4, 1, 7, 0), 'data', le(4, 0, 0, frame));
}

export function smpl(start, end) {
  return chunk('smpl', le(4, 0, 0, 125000, 60, 0, 0, 0, 1, 0), le(4, 7, 0, start, end, 0, 0));
}
