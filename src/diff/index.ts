import { compare } from './compare.js';
import type { RecordPair } from './pairs.js';
import type { DiffReport } from './report.js';

export { recordPairs } from './pairs.js';
export { jsonReport, textReport } from './report.js';

/** Reports how one pair differs, and says whether it does. */
function reportPair(pair: RecordPair, report: DiffReport): boolean {
  const [a, b] = pair;
  let differs = false;
  pair.forEach((own, side) => {
    if (own === undefined) return;
    const other = pair[1 - side];
    const unmatched = own.index > 0 && other === undefined ? [own.summary] : [];
    const failures = new Set(
      own.looseFailures.filter((rule) => !other?.looseFailures.includes(rule)),
    );
    for (const what of [...unmatched, ...failures]) report.only(side, own.index, what);
    differs ||= unmatched.length + failures.size > 0;
  });
  if (a === undefined || b === undefined) return differs;
  const comparison = compare(a, b);
  if (comparison.differences.length > 0) report.record(a, b, comparison);
  return differs || comparison.differences.length > 0;
}

/** Compares record by record, and says whether all are the same. */
export async function reportDifferences(
  pairs: AsyncIterable<RecordPair>,
  report: DiffReport,
): Promise<boolean> {
  let records = 0;
  let differing = 0;
  let same = true;
  for await (const pair of pairs) {
    const differs = reportPair(pair, report);
    same &&= !differs;
    if ((pair[0] ?? pair[1])?.index === 0) continue;
    records++;
    if (differs) differing++;
  }
  report.end(records, differing, same);
  return same;
}
