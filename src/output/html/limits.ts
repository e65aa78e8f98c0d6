const KiB = 1024;
const MiB = 1024 * KiB;

/** A record is kept while the page is below these, so that errors always find room last. */
export const ROOM = {
  clean: { records: 10_000, characters: 48 * MiB },
  note: { records: 20_000, characters: 60 * MiB },
  warning: { records: 30_000, characters: 72 * MiB },
  error: { records: 50_000, characters: 96 * MiB },
} as const;

export const PER_RECORD = {
  fields: 20_000,
  findings: 1000,
  /** Buffers that no field or finding in the page lies in. */
  otherBuffers: 100,
  bytes: 2 * MiB,
  wholeBuffer: MiB,
  /** Of a buffer that is not kept whole. */
  head: 64 * KiB,
} as const;
