import { InputRecord } from '../../core/input.js';
import { plural } from '../../core/spelling.js';
import type { RecordSink } from '../format.js';
import { FramedReader } from '../framed-reader.js';
import { captureRules } from './rules.js';

/** The base of binary captures: every whole packet, then at most one finding about the file. */
export abstract class CaptureReader extends FramedReader {
  protected readonly input = new InputRecord();
  protected packets = 0;
  private damage = '';

  protected constructor(
    protected readonly sink: RecordSink,
    firstWanted: number,
  ) {
    super(firstWanted);
    this.input.framedByCapture = true;
  }

  /** What the bytes at `offset` should be, such as "the file header". */
  protected abstract unit(): string;

  /** Gives the sink the `length` bytes that stand `skip` bytes into the unit at `at`. */
  protected emit(
    bytes: Uint8Array,
    view: DataView,
    at: number,
    skip: number,
    length: number,
  ): void {
    const { input } = this;
    if (input.view !== view) {
      input.bytes = bytes;
      input.view = view;
    }
    input.start = at + skip;
    input.length = length;
    input.offset = this.offset + skip;
    this.packets++;
    this.sink.record(input);
  }

  /** Stops at this unit, because nothing after it can be found. Returns 0 for `take` to return. */
  protected damaged(why: string): number {
    this.damage = why;
    this.stopped = true;
    return 0;
  }

  protected override finish(left: number): void {
    const { offset, wanted } = this;
    const kept = `${plural(this.packets, 'whole packet')} came before`;
    if (this.stopped) {
      const lost = `the ${plural(left, 'byte')} from here on cannot be read`;
      const message = `The capture is damaged at ${this.unit()}: ${this.damage}. ${kept}; ${lost}.`;
      this.sink.finding({ rule: captureRules.damaged, offset, actual: left, message });
    } else if (left > 0) {
      const message = `The file ends in ${this.unit()}, ${plural(wanted - left, 'byte')} early. ${kept}.`;
      const finding = { offset, expected: offset + wanted, actual: offset + left, message };
      this.sink.finding({ rule: captureRules.truncated, ...finding });
    }
  }
}
