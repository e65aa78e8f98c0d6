/** One run of `check`: finds the samples, and holds each to its policy. */
import { resolve } from 'node:path';
import type { Host } from '../core/dissector.js';
import { DissectError } from '../core/errors.js';
import type { Registry } from '../core/registry.js';
import { plural } from '../core/spelling.js';
import type { Report, SampleResult } from '../output/reports/report.js';
import type { Baseline } from './baseline.js';
import { discover, type Candidate } from './discovery.js';
import { isSameFile, statOf } from './paths.js';
import { Policies, type Policy } from './policy.js';
import { SampleCheck, type Watch } from './sample-check.js';
import { isCompanion, SampleKinds, type Kind } from './sample-kinds.js';
import type { Config, Settings } from './settings.js';

export interface GateOptions {
  readonly registry: Registry;
  readonly host: Host;
  readonly config: Config | undefined;
  readonly commandLine: Settings;
  readonly baseline: Baseline | undefined;
  /** Where the report will be written, which must be no sample. */
  readonly reportFile: string | undefined;
  readonly watch: Watch & { endSample(sample: SampleResult): void };
}

export class Gate {
  private readonly samples: SampleResult[] = [];
  private readonly passedOver: string[] = [];
  private ignored = 0;
  private readonly policies: Policies;
  private readonly kinds: SampleKinds;
  /** The files that the run itself reads, such as a layout. */
  private readonly ownFiles = new Set<string>();

  constructor(private readonly options: GateOptions) {
    const { registry, config, commandLine, baseline } = options;
    this.kinds = new SampleKinds(registry);
    this.policies = new Policies(config, commandLine, registry, options.host);
    const layers = [
      commandLine,
      config?.settings,
      ...(config?.overrides ?? []).map(({ settings }) => settings),
    ];
    const values = layers.flatMap((settings) => Object.values(settings?.options ?? {}));
    for (const path of [config?.name, baseline?.name, ...values]) {
      if (typeof path === 'string') this.ownFiles.add(resolve(path));
    }
  }

  async run(operands: readonly string[]): Promise<Report> {
    const { config, baseline } = this.options;
    for (const candidate of await discover(operands)) {
      if (candidate.path !== '-' && config?.ignores(candidate.path)) {
        this.ignored++;
        baseline?.settle(candidate.path);
      } else {
        await this.check(candidate, operands.length > 1);
      }
    }
    const { samples, passedOver, ignored } = this;
    if (samples.length === 0) throw this.nothingToCheck(operands);
    return {
      samples,
      passedOver,
      ignored,
      unusedOverrides: this.unusedOverrides(),
      baseline: baseline && {
        name: baseline.name,
        updated: baseline.updating,
        stale: baseline.close(),
      },
    };
  }

  /** After a slip in its pattern, or a move, an override's filters would quietly guard nothing. */
  private unusedOverrides(): string[] {
    return (this.options.config?.overrides ?? [])
      .filter(({ settings }) => settings.require?.length || settings.forbid?.length)
      .filter(({ applies }) => !this.samples.some(({ name }) => applies(name)))
      .map(({ files }) => files.join(', '));
  }

  private kindOf(candidate: Candidate, { job }: Policy, amongOthers: boolean): Kind {
    const { path, named, problem } = candidate;
    if (problem !== undefined) return 'sample';
    // The shell expands "samples/*" to a list of names that includes the README.
    if (named) return amongOthers && isCompanion(path) && statOf(path) ? 'other' : 'sample';
    return this.ownFiles.size > 0 && this.ownFiles.has(resolve(path))
      ? 'other'
      : this.kinds.of(candidate, job);
  }

  private async check(candidate: Candidate, amongOthers: boolean): Promise<void> {
    const { path, problem } = candidate;
    const { watch, baseline } = this.options;
    const policy = this.policies.of(path);
    const kind = this.kindOf(candidate, policy, amongOthers);
    if (kind === 'other') return void this.passedOver.push(path);
    this.refuseToOverwrite(path);
    const ledger = baseline?.ledgerOf(path);
    const check = new SampleCheck(path, policy, watch, ledger);
    if (problem !== undefined) check.result.problem = problem;
    else if (!(await check.read(kind === 'maybe'))) return void this.passedOver.push(path);
    if (check.result.problem === undefined) baseline?.settle(path, ledger);
    this.samples.push(check.result);
    watch.endSample(check.result);
  }

  private refuseToOverwrite(path: string): void {
    const { reportFile } = this.options;
    if (reportFile !== undefined && isSameFile(reportFile, path)) {
      throw new DissectError(`-o ${reportFile} would overwrite a sample. Name another file.`);
    }
  }

  private nothingToCheck(operands: readonly string[]): DissectError {
    const { passedOver, ignored } = this;
    const reasons = [
      passedOver.length > 0 &&
        `${plural(passedOver.length, 'file')} of no known form (name one to check it anyway)`,
      ignored > 0 && `${plural(ignored, 'file')} that the config ignores`,
    ].filter(Boolean);
    const only = reasons.length > 0 ? `, only ${reasons.join(' and ')}` : '';
    return new DissectError(
      `nothing was checked: there is no sample in ${operands.join(', ')}${only}.`,
    );
  }
}
