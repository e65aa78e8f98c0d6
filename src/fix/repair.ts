/** Repairs an input in rounds, writes the copy and checks it. */
import { DissectError, isDissectError, OutputError } from '../core/errors.js';
import type { Detected } from '../formats/detect.js';
import { makeCopy } from './copy.js';
import type { Destination } from './destination.js';
import { originalOf, type Original } from './original.js';
import type { PatchLog } from './patch-log.js';
import { Round, type Reading } from './round.js';
import type { Verdict } from './verdict.js';

/** A layer of sums takes a round, so this is far more than any real input needs. */
export const MOST_ROUNDS = 32;

export interface Outcome {
  readonly detected: Detected;
  /** Close it after use. */
  readonly log: PatchLog;
  /** What is still wrong with the copy. */
  readonly verdict: Verdict;
  /** False if the limit of rounds ended the repair. */
  readonly settled: boolean;
}

/**
 * Each round shows what the last one uncovered. A sum that covers another is simply repaired again
 * after the inner one has changed, so no dissector need say what its sums cover.
 */
async function plan(original: Original, reading: Reading): Promise<Outcome> {
  let previous: Round | undefined;
  for (let count = 0; ; count++) {
    const repairs = count < MOST_ROUNDS;
    const round = await new Round(original.source(), reading, repairs).run(previous);
    previous?.log.close();
    const { input, log, verdict, unsettled } = (previous = round);
    if (!unsettled || !repairs) return { detected: input, log, verdict, settled: !unsettled };
  }
}

async function planAndWrite(
  original: Original,
  destination: Destination | undefined,
  reading: Reading,
): Promise<Outcome> {
  const outcome = await plan(original, reading);
  const { detected, log } = outcome;
  const job = { original, detected, log, read: reading.read };
  if (destination === undefined) {
    // Respelling and unpacking can be refused, and a dry run should say so too.
    const mayFail = log.count > 0 && (detected.format.text || detected.gzipped);
    if (mayFail) await makeCopy(job, async () => undefined);
    return outcome;
  }
  const verdict = await destination.write(
    (write) => makeCopy(job, write),
    async (fd, size) => {
      if (log.count === 0) return outcome.verdict;
      const written = originalOf(destination.name, fd, size).source();
      return (await new Round(written, reading, false).run()).verdict;
    },
  );
  return { ...outcome, verdict };
}

/** With no destination it is a dry run. */
export async function repair(
  original: Original,
  destination: Destination | undefined,
  reading: Reading,
): Promise<Outcome> {
  try {
    return await planAndWrite(original, destination, reading);
  } catch (error) {
    if (!isDissectError(error) || error instanceof OutputError) throw error;
    throw new DissectError(`${original.name}: ${error.message}`);
  }
}
