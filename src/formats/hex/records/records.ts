import { DissectError } from '../../../core/errors.js';
import type { ReadOptions } from '../../format.js';
import type { DumpRow } from '../dumps/dump-row.js';
import { Dump, type DumpHints } from '../dumps/dump.js';
import type { Row } from '../rows/row.js';
import { merged, type Heading } from './heading.js';
import { formName } from './layout.js';
import type { RecordBuilder } from './record-builder.js';

/** Decides where one record of hex text ends and the next begins. */
export class Records {
  /** The form of the open record, unless it is a dump. */
  form: string | undefined = undefined;
  dump: Dump | undefined = undefined;
  /** The dump before the open one. */
  earlierDump: Dump | undefined = undefined;
  /** What has been said of the next record. Its presence marks a boundary. */
  heading: Heading | undefined = undefined;
  /** What the first row of the open record showed of its byte order. */
  private order: string | undefined = undefined;

  constructor(
    private readonly builder: RecordBuilder,
    private readonly split: ReadOptions['split'],
  ) {}

  /** The bytes that a header line announced and that have not come yet. */
  get stillAnnounced(): number | undefined {
    if (this.heading !== undefined) return this.heading.announced;
    const { heading, length } = this.builder;
    return heading.announced === undefined ? undefined : heading.announced - length;
  }

  /** A dump stays open, since its offsets may go on after the line. */
  announce(heading: Heading): void {
    if (this.dump === undefined) this.end();
    this.heading = merged(this.heading, heading);
  }

  add(row: Row, form: string, order?: string): void {
    if (row.bytes.length === 0) return;
    if (form !== this.form || this.heading !== undefined) {
      this.begin();
      this.order = order;
    }
    this.form = form;
    this.builder.add(row);
    if (this.split === 'line' && !row.line.unfinished) this.end();
  }

  beginDump(row: DumpRow, hints: DumpHints): Dump {
    this.begin();
    this.dump = new Dump(row, hints);
    return this.dump;
  }

  addToDump(dump: Dump, dumpRow: DumpRow): Row {
    const row = dump.add(dumpRow);
    this.heading = undefined;
    this.builder.add(row);
    if (this.split === 'line') this.end();
    return row;
  }

  end(): void {
    const { dump, form } = this;
    this.dump = this.form = undefined;
    if (form !== undefined) {
      this.checkCount();
      this.builder.end(formName(form, this.order));
    }
    if (dump === undefined) return;
    this.earlierDump = dump;
    const finished = dump.finish();
    this.builder.end(finished.form, finished.layout);
  }

  private checkCount(): void {
    const {
      heading: { announced = 0, counted },
      length,
      line,
    } = this.builder;
    if (!counted || length === announced || this.split !== undefined) return;
    throw new DissectError(
      `line ${line}, column 1: the log announces ${announced} bytes here, but has ${length}. Was a row lost? If not, delete the count.`,
    );
  }

  private begin(): void {
    this.end();
    this.builder.heading = this.heading ?? {};
    this.heading = undefined;
  }
}
