import type { DissectedRecord } from '../core/record.js';
import type { Recording } from '../core/recorder.js';

/** Turns records into one kind of output. */
export interface View {
  /** What the engine must keep of each record for it. */
  readonly recording: Recording;
  /** `form` is what the input was recognized as. The record is valid only during the call. */
  record(record: DissectedRecord, form: string): void;
  /** After each input. `records` is how many it held. */
  endInput?(source: string, form: string, records: number): void;
  /** After the last input. */
  end?(): void;
}
