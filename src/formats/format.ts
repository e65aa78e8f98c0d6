import type { Rule } from '../core/declarations.js';
import type { InputFinding, InputRecord } from '../core/input.js';

export interface ReadOptions {
  /** The name of an input format, instead of the detected one. */
  readonly from?: string;
  /** In hex text, each line or each paragraph is a record. */
  readonly split?: 'line' | 'blank';
}

/** Takes what a reader finds. Its methods may throw to stop the reading; let that pass. */
export interface RecordSink {
  /** Says which form was recognized, such as "xxd dump", before the records that are in it. */
  form(description: string): void;
  record(input: InputRecord): void;
  /** A finding that belongs to no record. One that does goes in the record's `findings`. */
  finding(finding: InputFinding): void;
}

/**
 * Turns pieces of input into records as early as it can, in bounded memory. Input that cannot be
 * read at all is a `DissectError` that starts with the place: "line 2, column 7: …".
 */
export interface Reader {
  /** The chunk is valid only during the call. */
  push(chunk: Uint8Array): void;
  end(): void;
}

/** New bytes for the `length` bytes at `offset` in the record numbered `record`. */
export interface Edit {
  readonly record: number;
  readonly offset: number;
  readonly length: number;
  readonly bytes: Uint8Array;
}

export interface InputFormat {
  /** What `--from` takes. */
  readonly name: string;
  readonly title: string;
  /** File name endings that make a file a sample for `check`, whatever it holds. */
  readonly extensions: readonly string[];
  /** It reads text, and gets UTF-8 or a legacy code page with no byte-order mark, never UTF-16. */
  readonly text: boolean;
  readonly rules?: readonly Readonly<Record<string, Rule>>[];
  /** Whether the input starts like this form. From a pipe, it is asked again as `head` grows. */
  detect?(head: Uint8Array): boolean;
  open(sink: RecordSink, options: ReadOptions): Reader;
  /** For `fix` on text: the same text with the edited bytes respelt and nothing else changed. */
  rewrite?(text: Uint8Array, edits: readonly Edit[], options: ReadOptions): Uint8Array;
}
