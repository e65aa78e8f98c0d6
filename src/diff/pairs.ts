import type { Source } from '../formats/source.js';
import { recordsOf, type Job } from '../run/input-run.js';
import { snapshot, type Snapshot } from './snapshot.js';

export type RecordPair = readonly [Snapshot | undefined, Snapshot | undefined];

/** The records of two inputs side by side, in step and in bounded memory; their last records last. */
export async function* recordPairs(
  sources: readonly [Source, Source],
  job: Job,
  ignored: ReadonlySet<string>,
): AsyncGenerator<RecordPair> {
  const readers = sources.map((source) =>
    recordsOf(source, job, (record) => snapshot(record, ignored)),
  );
  const last: (Snapshot | undefined)[] = [undefined, undefined];
  const next = async (side: number) => {
    const { value } = await readers[side].next();
    if (value?.index !== 0) return value ?? undefined;
    last[side] = value;
    return undefined;
  };
  try {
    for (;;) {
      const pair = [await next(0), await next(1)] as const;
      if (pair[0] === undefined && pair[1] === undefined) break;
      yield pair;
    }
    if (last.some((found) => found !== undefined)) yield [last[0], last[1]];
  } finally {
    for (const reader of readers) await reader.return(undefined);
  }
}
