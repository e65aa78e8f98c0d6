/** SARIF 2.1.0, with all that GitHub code scanning and GitLab ask for beyond the schema. */
import { isAbsolute } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Rule, Value } from '../../core/declarations.js';
import { valueJson } from '../json.js';
import { safeText } from '../safe-text.js';
import { jsonForLog } from './ci-log.js';
import { entriesOf, type Entry } from './entries.js';
import { overallVerdict, totalsOf, type Report, type SampleResult } from './report.js';

const SCHEMA = 'https://json.schemastore.org/sarif-2.1.0.json';

function artifactLocation(path: string): Value {
  if (isAbsolute(path)) return { uri: pathToFileURL(path).href };
  return { uri: path.split('/').map(encodeURIComponent).join('/') };
}

function descriptor({ id, title, explanation, spec, severity }: Rule): Value {
  // GitHub refuses empty strings, which a plugin's rule may have.
  const full = explanation || title || id;
  return {
    id,
    shortDescription: { text: title || id },
    fullDescription: { text: full },
    help: { text: spec === undefined ? full : `${full} See ${spec}.` },
    defaultConfiguration: { level: severity },
  };
}

function region({ line, finding }: Entry): Value {
  const column = finding?.check.column ?? 1;
  const text = { startLine: line, startColumn: column, endLine: line, endColumn: column + 1 };
  if (finding?.fileOffset === undefined) return text;
  return { ...text, byteOffset: finding.fileOffset, byteLength: finding.check.length ?? 0 };
}

function results(sample: SampleResult, rules: readonly Rule[]): Value[] {
  const location = artifactLocation(sample.path);
  return entriesOf(sample).map((entry) => ({
    ruleId: entry.tally.rule.id,
    ruleIndex: rules.findIndex(({ id }) => id === entry.tally.rule.id),
    level: entry.severity,
    // In a SARIF message, "[text](target)" would be a link.
    message: { text: entry.message.replace(/\[([^[\]]*)\]\(/g, '\\[$1\\](') },
    locations: [{ physicalLocation: { artifactLocation: location, region: region(entry) } }],
    partialFingerprints: { primaryLocationLineHash: entry.fingerprint },
  }));
}

function notifications({ path, problem }: SampleResult): Value[] {
  if (problem === undefined) return [];
  const locations = [{ physicalLocation: { artifactLocation: artifactLocation(path) } }];
  return [{ level: 'error', message: { text: safeText(problem) }, locations }];
}

export function sarifReport(report: Report, version: string): string {
  const { samples } = report;
  const tallies = samples.flatMap((sample) => sample.tallies);
  const rules = [...new Map(tallies.map(({ rule }) => [rule.id, rule])).values()];
  const { records, passed, failed, unverified } = totalsOf(samples);
  const run = {
    tool: { driver: { name: 'dissect', version, rules: rules.map(descriptor) } },
    invocations: [
      {
        executionSuccessful: overallVerdict(report) !== 'unreadable',
        toolExecutionNotifications: samples.flatMap(notifications),
      },
    ],
    results: samples.flatMap((sample) => results(sample, rules)),
    properties: { samples: samples.length, records, passed, failed, unverified },
  };
  return jsonForLog(valueJson({ $schema: SCHEMA, version: '2.1.0', runs: [run] }));
}
