const MiB = 1024 * 1024;

/** The bounds that keep any input, however large or damaged, within fixed memory. */
export const LIMITS = {
  recordBytes: 128 * MiB,
  nesting: 64,
  reassemblyBytes: 64 * MiB,
  keptInflatedBytes: 64 * MiB,
  inflatedBytes: 16 * 1024 * MiB,
  fieldsPerRecord: 1_000_000,
  findingsPerRecord: 100_000,
  /** How long a stream may stay undecided while dissectors wait for evidence. */
  undecidedStreamBytes: 64 * 1024,
} as const;
