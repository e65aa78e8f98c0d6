/** What the writer puts into the page and the page's script reads: one JSON object a line. */
import type { Severity } from '../../core/declarations.js';

export type Verdict = Severity | 'pass' | 'unverified';

/** Bytes of the record itself (`buffer` is -1) or of one of its buffers. */
export interface Span {
  readonly buffer: number;
  readonly offset: number;
  readonly length: number;
}

/** What only some fields have. */
export interface FieldExtras {
  buffer?: number;
  layer?: true;
  /** It starts closed, since its value already says what its parts do. */
  closed?: true;
  /** Its bits among those of its bytes, as in `0100....`. */
  bits?: string;
  guess?: string;
  verdict?: Verdict;
  /** The verdict in a few words, where its sign does not say it all. */
  mark?: string;
}

/** A tuple, as there are hundreds of thousands. `name` counts the names in the order they came. */
export type FieldRow = readonly [
  name: number,
  depth: number,
  offset: number,
  length: number,
  value: string,
  extras?: FieldExtras,
];

export type FieldName = readonly [name: string, label: string];

/** Bytes that follow each other. Those that are masked are zero in `base64`. */
export interface ByteRun {
  readonly offset: number;
  readonly base64: string;
  /** Counted from the start of the run. */
  readonly masked?: readonly (readonly [start: number, end: number])[];
}

export interface PageBuffer {
  readonly buffer: number;
  readonly label?: string;
  readonly length: number;
  /** The numbers of the records that it was put together from, and how many more there are. */
  readonly from?: readonly number[];
  readonly fromMore?: number;
  readonly runs: readonly ByteRun[];
}

export interface PageFinding {
  readonly rule: string;
  readonly verdict: Verdict;
  readonly message: string;
  readonly place: string;
  readonly span?: Span;
  /** The position of the field that it is about. */
  readonly field?: number;
  /** A corrected command and the working, to be shown line by line. */
  readonly lines?: readonly string[];
}

export interface PageRecord {
  readonly source: number;
  readonly index: number;
  readonly summary: string;
  readonly time?: string;
  /** Its size, line, channel and direction. */
  readonly facts: string;
  readonly fields: readonly FieldRow[];
  readonly buffers: readonly PageBuffer[];
  /** The gravest first. */
  readonly findings?: readonly PageFinding[];
  readonly findingsLeftOut?: number;
}

export interface PageRule {
  readonly id: string;
  readonly explanation: string;
  readonly spec?: string;
}

/** These count what was left out too. */
export interface Totals extends Record<Severity, number> {
  records: number;
  leftOut: number;
  leftOutWithFindings: number;
}

/** Sources, names and rules come before the first record that uses them. */
export type Line =
  | { readonly source: string; readonly form: string }
  | { readonly name: FieldName }
  | { readonly rule: PageRule }
  | { readonly record: PageRecord }
  | { readonly totals: Totals };
