import { DissectError } from '../../../core/errors.js';
import { InputRecord } from '../../../core/input.js';
import { LIMITS } from '../../../core/limits.js';
import type { RecordSink } from '../../format.js';
import { refusal, type Row } from '../rows/row.js';
import type { Heading } from './heading.js';
import { arrange, arrangedLength, AS_WRITTEN, writtenIndex, type Layout } from './layout.js';
import { Places } from './places.js';

export const TOO_LARGE =
  'the record is larger than the limit of 128 MiB. Divide it with --split, or save it as binary.';

/** How a record was spelt, for `rewrite`. Only dumps have a layout. */
export type SpellingListener = (rows: readonly Row[], layout: Layout | undefined) => void;

/** Collects rows into a record, and gives it to the sink. */
export class RecordBuilder {
  bytes = new Uint8Array(1024);
  length = 0;
  /** The line of the first row. */
  line = 0;
  records = 0;
  /** What the text says about the record being collected. */
  heading: Heading = {};
  private places = new Places();
  private rows: Row[] = [];

  private form = '';
  private readonly input = new InputRecord();

  constructor(
    private readonly sink: RecordSink,
    readonly listener?: SpellingListener,
  ) {}

  /** Makes room for up to `count` more bytes, and returns for how many the limit allows. */
  reserve(count: number): number {
    const needed = Math.min(this.length + count, LIMITS.recordBytes);
    if (needed > this.bytes.length) {
      // Untouched pages cost nothing, so large steps save copying and waste no memory.
      const grown = new Uint8Array(Math.min(needed * 8, LIMITS.recordBytes));
      grown.set(this.bytes.subarray(0, this.length));
      this.bytes = grown;
    }
    return needed - this.length;
  }

  add(row: Row): void {
    const { bytes } = row;
    if (bytes.length === 0) return;
    const room = this.reserve(bytes.length);
    if (room < bytes.length) throw refusal(row.line, row.starts[room], TOO_LARGE);
    if (this.length === 0) this.line = row.line.number;
    if (this.listener) this.rows.push(row);
    this.places.add(this.length, row);
    for (let i = 0; i < bytes.length; i++) this.bytes[this.length + i] = bytes[i];
    this.length += bytes.length;
  }

  /** Ends the record, if it has any bytes. */
  end(form: string, dumpLayout?: Layout): void {
    const { input, places, length, heading } = this;
    if (length === 0) return;
    const layout = dumpLayout ?? AS_WRITTEN;
    if (arrangedLength(length, layout) > LIMITS.recordBytes) {
      throw new DissectError(`line ${this.line}: ${TOO_LARGE}`);
    }
    input.setBytes(arrange(this.bytes.subarray(0, length), layout));
    input.line = this.line;
    input.hasTime = heading.time !== undefined;
    input.seconds = heading.time?.seconds ?? 0;
    input.nanoseconds = heading.time?.nanoseconds ?? 0;
    input.direction = heading.direction;
    input.channel = heading.label;
    input.locate = (offset) => places.find(writtenIndex(offset, length, layout));
    this.listener?.(this.rows, dumpLayout);
    this.records++;
    this.length = 0;
    this.heading = {};
    this.places = new Places();
    this.rows = [];
    if (form !== this.form) this.sink.form((this.form = form));
    this.sink.record(input);
  }
}
