/** Repairs an input in rounds, writes the copy and checks it. */
import { DissectError, isDissectError, OutputError } from '../core/errors.js';
import type { Detected } from '../formats/detect.js';
import { changesIn, makeCopy, type CopyJob } from './copy.js';
import type { Destination } from './destination.js';
import { originalOf, type Original } from './original.js';
import type { Patch } from './patch.js';
import { Draft, type Reading, type Verdict } from './round.js';

/** A layer of sums takes a round, so this is far more than any real input needs. */
export const MOST_ROUNDS = 32;

export interface Outcome {
  readonly detected: Detected;
  readonly patches: ReadonlyMap<number, Patch>;
  /** What is still wrong with the copy. */
  readonly verdict: Verdict;
  /** The limit that ended the repair early, if one did. */
  readonly limit: 'rounds' | 'changes' | undefined;
}

/**
 * Each round shows what the last one uncovered. A sum that covers another is simply repaired again
 * after the inner one has changed, so no dissector need say what its sums cover.
 */
async function plan(original: Original, reading: Reading): Promise<Outcome> {
  const draft = new Draft();
  for (let round = 1; ; round++) {
    const found = await draft.round(original.source(), reading);
    const settled = draft.pending.size === 0;
    if (!settled && round < MOST_ROUNDS) continue;
    const limit = !settled ? 'rounds' : draft.overflowed ? 'changes' : undefined;
    return { ...found, patches: draft.patches, limit };
  }
}

async function copy(job: CopyJob, write: Parameters<typeof makeCopy>[1]): Promise<void> {
  try {
    await makeCopy(job, write);
  } catch (error) {
    if (!isDissectError(error) || error instanceof OutputError) throw error;
    throw new DissectError(`${job.original.name}: ${error.message}`);
  }
}

/** With no destination it is a dry run. */
export async function repair(
  original: Original,
  destination: Destination | undefined,
  reading: Reading,
): Promise<Outcome> {
  const outcome = await plan(original, reading);
  const { detected, patches } = outcome;
  const job = { original, detected, patches, read: reading.read };
  const changed = !changesIn(patches).next().done;
  if (destination === undefined) {
    // Respelling and unpacking can be refused, and a dry run should say so too.
    if (changed && (detected.format.text || detected.gzipped))
      await copy(job, async () => undefined);
    return outcome;
  }
  const verdict = await destination.write(
    (write) => copy(job, write),
    async (fd, size) => {
      if (!changed) return outcome.verdict;
      const written = originalOf(destination.name, fd, size).source();
      return (await new Draft().round(written, reading)).verdict;
    },
  );
  return { ...outcome, verdict };
}
