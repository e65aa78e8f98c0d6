/** Gives a dissector the treatment that every built-in one gets. It works with any test runner. */
import type { FieldDef } from '../core/declarations.js';
import { EVERYTHING, FAILURES_ONLY } from '../core/recorder.js';
import { Session } from '../core/session.js';
import type { Setup } from '../core/setup.js';
import { hexBytes } from '../core/spelling.js';
import { failuresOf, recordFaults, type Declared } from './invariants.js';
import { inputOf, setupOf, toJson, type DissectOptions, type PacketInfo } from './library.js';

export interface Example extends DissectOptions, PacketInfo {
  /** The bytes, or their hex digits. */
  readonly bytes: Uint8Array | string;
  /** The ids of exactly the rules that fail. */
  readonly fails?: readonly string[];
}

export interface DissectorTest extends DissectOptions {
  readonly examples: readonly Example[];
  /** Rules that take several records to fail, and are tested some other way. */
  readonly testedElsewhere?: readonly string[];
}

/** Every short length is tried, and this many of the longer ones. */
const CUTS = 400;

/** @internal */
export function declaredIn(setup: Setup): Declared {
  const listed = setup.registry.fields();
  let all: Map<string, FieldDef> | undefined;
  return {
    rules: setup.registry.rules(),
    isField: ({ name }) => listed.has(name) || (all ??= setup.fields()).has(name),
  };
}

/** @internal Dissects the bytes in full and as `check` does, and throws if a promise is broken. */
export function dissectSoundly(
  setup: Setup,
  declared: Declared,
  bytes: Uint8Array,
  packet: PacketInfo,
) {
  const quick = new Session(setup, 'example', FAILURES_ONLY).dissect(inputOf(bytes, packet));
  const record = new Session(setup, 'example', EVERYTHING).dissect(inputOf(bytes, packet));
  const faults = recordFaults(record, failuresOf(quick), declared);
  if (faults.length === 0) return toJson(record);
  throw new Error(`${faults.join('; ')}\nin ${hexBytes(bytes.subarray(0, 4096), ' ')}`);
}

function testExample(example: Example, setup: Setup): void {
  const { bytes: given, fails = [] } = example;
  const bytes = typeof given === 'string' ? Buffer.from(given.replace(/\s/g, ''), 'hex') : given;
  const declared = declaredIn(setup);
  const failed = dissectSoundly(setup, declared, bytes, example).checks.filter(
    (check) => check.status === 'fail',
  );
  const ids = [...new Set(failed.map((check) => check.rule))].sort();
  if (ids.join() !== [...fails].sort().join()) {
    const messages = failed.map((check) => `\n${check.rule}: ${check.message}`).join('');
    throw new Error(
      `expected [${fails}] to fail, not [${ids}], in ${hexBytes(bytes, ' ')}${messages}`,
    );
  }
  for (let length = 0; length < bytes.length;) {
    const start = bytes.subarray(0, length);
    dissectSoundly(setup, declared, start, { ...example, reportedLength: length });
    dissectSoundly(setup, declared, start, { ...example, reportedLength: bytes.length });
    length += length < CUTS ? 1 : Math.ceil(bytes.length / CUTS);
  }
}

/**
 * Throws unless: each example fails exactly the rules that it names; each of the dissector's rules
 * fails in one example and not in another; and, with each example cut at every length, nothing
 * throws, the fields cover the bytes, and `check` finds just what the annotated run finds.
 */
export function testDissector(name: string, test: DissectorTest): void {
  const { examples, testedElsewhere = [] } = test;
  for (const example of examples) {
    const as = example.linkType === undefined ? name : undefined;
    testExample(example, setupOf({ as, ...test, ...example }));
  }
  const rules = setupOf(test).registry.dissector(name).rules ?? [];
  for (const { id } of rules.flatMap((set) => Object.values(set))) {
    const failing = examples.filter((example) => example.fails?.includes(id)).length;
    if (failing === 0 && !testedElsewhere.includes(id)) throw new Error(`no example fails ${id}`);
    if (failing === examples.length) throw new Error(`no example passes ${id}`);
  }
}
