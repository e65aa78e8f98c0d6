/** Vector's binary log: a header, then containers whose contents form one run of objects. */
import { zlib } from '../../core/zlib.js';
import type { Rule } from '../../core/declarations.js';
import { messageOf } from '../../core/errors.js';
import { hex, plural } from '../../core/spelling.js';
import { captureRules } from '../capture/rules.js';
import type { InputFormat, RecordSink } from '../format.js';
import { FramedReader } from '../framed-reader.js';
import { latin1 } from '../text/encoding.js';
import { FRAME_OBJECTS } from './blf-frames.js';
import { Frame } from './frame.js';

const FILE_MAGIC = 0x4c4f4747;
const OBJECT_MAGIC = 0x4c4f424a;
const SHORTEST_FILE_HEADER = 72;
const LONGEST_FILE_HEADER = 4096;
const BASE_HEADER = 16;
const TIMED_HEADER = 32;
const CONTAINER = 10;
const MOST_PADDING = 7;
const LARGEST_OBJECT = 64 * 1024 * 1024;
const TEN_MICROSECONDS = 1;

/** What the file's reader and the reader of its containers' contents share. */
class Log {
  readonly frame: Frame;
  startMilliseconds = 0;
  /** Where the container being read starts in the file. */
  place = 0;
  broken = false;

  constructor(private readonly sink: RecordSink) {
    this.frame = new Frame(sink);
  }

  /** Only the first fault is reported: nothing after it can be found. */
  fail(rule: Rule, message: string): void {
    if (!this.broken) this.sink.finding({ rule, message });
    this.broken = true;
  }
}

class ObjectReader extends FramedReader {
  private padding = 0;

  constructor(protected readonly log: Log) {
    super(BASE_HEADER);
  }

  protected take(bytes: Uint8Array, view: DataView, at: number, size: number): number {
    if (this.log.broken) return this.damaged('');
    if (view.getUint32(at) !== OBJECT_MAGIC) {
      // Writers disagree on how much padding follows an object.
      return ++this.padding > MOST_PADDING ? this.damaged('no object starts where one must') : 1;
    }
    const length = view.getUint32(at + 8, true);
    if (length < BASE_HEADER || length > LARGEST_OBJECT) {
      return this.damaged(`an object claims ${length} bytes, outside the limits of 16 and 64 MiB`);
    }
    this.wanted = size < length ? length : BASE_HEADER;
    if (size < length) return 0;
    this.padding = 0;
    this.object(view.getUint32(at + 12, true), bytes, view, at, length);
    return length;
  }

  protected object(type: number, _bytes: Uint8Array, view: DataView, at: number, length: number) {
    const reader = FRAME_OBJECTS[type];
    if (reader === undefined) return;
    const header = view.getUint16(at + 4, true);
    if (header < TIMED_HEADER || length - header < reader.size) {
      return void this.damaged(`an object of type ${type} is too short for its frame`);
    }
    const { frame, startMilliseconds: start } = this.log;
    reader.read(frame, { view, at: at + header, size: length - header });
    const unit = view.getUint32(at + 16, true) === TEN_MICROSECONDS ? 10_000n : 1n;
    const elapsed = view.getBigUint64(at + 24, true) * unit;
    const seconds = Math.floor(start / 1000) + Number(elapsed / 1_000_000_000n);
    frame.setTime(seconds, (start % 1000) * 1e6 + Number(elapsed % 1_000_000_000n));
    frame.emit(0);
  }

  protected finish(left: number): void {
    if (this.stopped || this.padding + left <= MOST_PADDING) return;
    const message = `The file ends inside an object, of which ${plural(left, 'byte')} cannot be read.`;
    this.log.fail(captureRules.truncated, message);
  }

  protected damaged(why: string): 0 {
    const message = `In the block at ${hex(this.log.place)}, ${why}. The rest is not read.`;
    this.log.fail(captureRules.damaged, message);
    this.stopped = true;
    return 0;
  }
}

class BlfReader extends ObjectReader {
  private readonly contents = new ObjectReader(this.log);

  protected override take(bytes: Uint8Array, view: DataView, at: number, size: number): number {
    this.log.place = this.offset;
    if (this.offset > 0) return super.take(bytes, view, at, size);
    const length = view.getUint32(at + 4, true);
    const sane = length >= SHORTEST_FILE_HEADER && length <= LONGEST_FILE_HEADER;
    if (view.getUint32(at) !== FILE_MAGIC || !sane) return this.damaged('there is no BLF header');
    this.wanted = size < length ? length : BASE_HEADER;
    if (size < length) return 0;
    // A Windows SYSTEMTIME, whose third word is the day of the week.
    const [year, month, ...rest] = [0, 1, 3, 4, 5, 6, 7].map((i) =>
      view.getUint16(at + 40 + i * 2, true),
    );
    this.log.startMilliseconds = year >= 1970 ? Date.UTC(year, month - 1, ...rest) || 0 : 0;
    return length;
  }

  protected override object(
    type: number,
    bytes: Uint8Array,
    view: DataView,
    at: number,
    length: number,
  ) {
    if (type !== CONTAINER) return super.object(type, bytes, view, at, length);
    if (length < TIMED_HEADER) return void this.damaged('a container is shorter than its header');
    let content = bytes.subarray(at + TIMED_HEADER, at + length);
    try {
      const compressed = view.getUint16(at + BASE_HEADER, true) !== 0;
      if (compressed) content = zlib().inflateSync(content, { maxOutputLength: LARGEST_OBJECT });
    } catch (error) {
      return void this.damaged(`the data does not inflate (${messageOf(error)})`);
    }
    this.contents.push(content);
  }

  protected override finish(left: number): void {
    if (this.offset === 0) this.log.fail(captureRules.truncated, 'The file ends in its header.');
    super.finish(left);
    this.contents.end();
  }
}

export const blfFormat: InputFormat = {
  name: 'blf',
  title: 'Vector BLF log of CAN frames',
  extensions: ['.blf'],
  text: false,
  // The header's length follows, which tells it from a text that starts with "LOGGING".
  detect: (head) => latin1(head.subarray(0, 4)) === 'LOGG' && head[6] === 0 && head[7] === 0,
  open(sink) {
    sink.form('Vector BLF log');
    return new BlfReader(new Log(sink));
  },
};
