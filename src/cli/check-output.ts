/** Sends the report of `check` where it is wanted, and the summary to the log. */
import { writeFileSync } from 'node:fs';
import { extname } from 'node:path';
import { DissectError } from '../core/errors.js';
import { systemError } from '../formats/source.js';
import { Quota } from '../gate/listing.js';
import { repositoryPaths } from '../gate/paths.js';
import { PLAIN } from '../output/palette.js';
import { safeForLog } from '../output/reports/ci-log.js';
import type { Listed, Report, SampleResult, Tally } from '../output/reports/report.js';
import { summaryText } from '../output/reports/summary.js';
import { FindingList } from '../output/reports/text.js';
import { safeText } from '../output/safe-text.js';
import type { InputRun } from '../run/input-run.js';
import { version } from '../run/version.js';
import type { Arguments } from './arguments.js';
import type { Invocation } from './command.js';
import { complain, Output } from './output.js';

export const REPORT_FORMATS = ['text', 'json', 'junit', 'sarif', 'github', 'gitlab'] as const;
type Format = (typeof REPORT_FORMATS)[number];

const BY_EXTENSION: Readonly<Record<string, Format>> = {
  '.json': 'json',
  '.xml': 'junit',
  '.sarif': 'sarif',
};

function formatOf(args: Arguments, file = ''): Format {
  const format = args.string('format') as Format | undefined;
  if (!args.flag('json')) return format ?? BY_EXTENSION[extname(file).toLowerCase()] ?? 'text';
  if ((format ?? 'json') === 'json') return 'json';
  throw new DissectError(`--json and --format ${format} ask for different reports. Keep one.`);
}

function quotaOf(args: Arguments, format: Format): Quota {
  const most = args.number('max-findings');
  if (most === undefined) {
    return format === 'text' || format === 'github' ? new Quota(10, 200) : new Quota(100, 2000);
  }
  if (Number.isInteger(most) && most >= 0) return new Quota(most);
  throw new DissectError(`--max-findings takes a whole number from 0 up, not ${most}.`);
}

export class CheckOutput {
  readonly reportFile: string | undefined;
  readonly quota: Quota;
  readonly fingerprints: boolean;
  private readonly format: Format;
  private readonly list: FindingList | undefined;
  /** A text report on its way to a file, which is not touched until the run has ended. */
  private held = '';

  constructor(private readonly invocation: Invocation) {
    const { args, output, screen } = invocation;
    const file = args.string('output');
    this.reportFile = file === '-' ? undefined : file;
    this.format = formatOf(args, file);
    this.quota = quotaOf(args, this.format);
    this.fingerprints = this.format === 'sarif' || this.format === 'gitlab';
    if (this.format !== 'text') return;
    this.list =
      this.reportFile === undefined
        ? new FindingList((text) => output.write(text), screen)
        : new FindingList((text) => (this.held += text), { ...screen, palette: PLAIN });
  }

  finding(sample: SampleResult, tally: Tally, finding: Listed): void {
    this.list?.finding(sample, tally, finding);
  }

  idle(run: InputRun): void {
    this.invocation.output.flush();
    this.invocation.progress.update(run);
  }

  endSample(sample: SampleResult): void {
    this.list?.endSample(sample);
    if (sample.problem === undefined) return;
    this.invocation.output.flush();
    this.invocation.progress.clear();
    const problem = safeForLog(safeText(sample.problem));
    complain(problem);
    if (this.format === 'text') this.held += `${problem}\n\n`;
  }

  async end(report: Report): Promise<void> {
    const { output, screen, progress } = this.invocation;
    const { format, reportFile } = this;
    progress.clear();
    if (reportFile === undefined && format !== 'text') {
      output.write(await this.render(report));
      output.flush();
      const log = new Output(2, 'standard error');
      log.write(summaryText(report, { ...screen, palette: PLAIN }));
      return log.flush();
    }
    output.write(summaryText(report, screen));
    if (reportFile === undefined) return;
    output.flush();
    const text = await this.render(report);
    try {
      writeFileSync(reportFile, text);
    } catch (error) {
      throw systemError(`cannot write the report ${reportFile}`, error);
    }
  }

  private async render(report: Report): Promise<string> {
    const { format, invocation } = this;
    if (format === 'text')
      return this.held + summaryText(report, { ...invocation.screen, palette: PLAIN });
    const { reporters } = await import('../output/reports/index.js');
    const pathOf = repositoryPaths();
    for (const sample of report.samples) sample.path = pathOf(sample.name);
    return reporters[format](report, version());
  }
}
