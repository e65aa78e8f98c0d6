/** The log of Android's "Bluetooth HCI snoop log", `btmon -w` and `hcidump -w`. */
import { DissectError } from '../../core/errors.js';
import { viewOf } from '../../core/spelling.js';
import { CaptureReader } from '../capture/capture-reader.js';
import type { InputFormat, RecordSink } from '../format.js';
import { latin1 } from '../text/encoding.js';
import { H4, H4_LINK_TYPE } from './h4.js';

const MAGIC = 'btsnoop\0';
const FILE_HEADER_BYTES = 16;
const RECORD_HEADER_BYTES = 24;
/** The largest HCI packet has 65,535 bytes of data. This leaves room for every header. */
const LONGEST_PACKET = 66_000;
/** Microseconds from the year 0 to 1970. */
const EPOCH = 0x00dcddb30f2f8000n;
const MONITOR_LINK_TYPE = 254;
const Datalink = { BARE: 1001, H4: 1002, MONITOR: 2001 };
const Flag = { RECEIVED: 1, COMMAND_OR_EVENT: 2 };
const FORMS: Readonly<Record<number, string | undefined>> = {
  [Datalink.BARE]: 'btsnoop, HCI without type bytes',
  [Datalink.H4]: 'btsnoop',
  [Datalink.MONITOR]: 'btsnoop, Linux monitor',
};
/** The monitor's opcodes that carry HCI packets. Of each pair, the odd one is received. */
const MONITOR_PACKETS = new Set([2, 3, 4, 5, 6, 7, 18, 19]);

const hasMagic = (head: Uint8Array) => latin1(head.subarray(0, MAGIC.length)) === MAGIC;

class BtsnoopReader extends CaptureReader {
  private datalink = 0;
  /** Holds a packet behind the link header that the file keeps in its flags. */
  private readonly joined = new Uint8Array(4 + LONGEST_PACKET);
  private readonly joinedView = viewOf(this.joined);

  constructor(sink: RecordSink) {
    super(sink, FILE_HEADER_BYTES);
  }

  protected unit(): string {
    return this.datalink === 0 ? 'the file header' : `packet ${this.packets + 1}`;
  }

  protected take(bytes: Uint8Array, view: DataView, at: number, size: number): number {
    if (this.datalink === 0) return this.takeFileHeader(bytes.subarray(at), view, at);
    const length = view.getUint32(at + 4);
    if (length > LONGEST_PACKET) {
      return this.damaged(`it claims ${length} bytes, more than any HCI packet has`);
    }
    this.wanted = RECORD_HEADER_BYTES + length;
    if (size < this.wanted) return 0;
    this.wanted = RECORD_HEADER_BYTES;
    this.takePacket(bytes, view, at, length);
    return RECORD_HEADER_BYTES + length;
  }

  private takeFileHeader(header: Uint8Array, view: DataView, at: number): number {
    if (!hasMagic(header)) throw new DissectError('offset 0: this does not start with "btsnoop".');
    const version = view.getUint32(at + 8);
    if (version !== 1) {
      throw new DissectError(`offset 8: btsnoop version ${version} is not known, only version 1.`);
    }
    this.datalink = view.getUint32(at + 12);
    const form = FORMS[this.datalink];
    if (form === undefined) {
      throw new DissectError(
        `offset 12: btsnoop datalink ${this.datalink} is not read, only 1001, 1002 and 2001. "--from raw" shows the bytes.`,
      );
    }
    this.sink.form(form);
    this.wanted = RECORD_HEADER_BYTES;
    return FILE_HEADER_BYTES;
  }

  private takePacket(bytes: Uint8Array, view: DataView, at: number, length: number): void {
    const added = this.readFlags(view.getUint32(at + 8));
    this.input.reportedLength = added + Math.max(length, view.getUint32(at));
    this.readTime(view.getBigInt64(at + 16));
    if (added === 0) return this.emit(bytes, view, at, RECORD_HEADER_BYTES, length);
    const start = at + RECORD_HEADER_BYTES;
    this.joined.set(bytes.subarray(start, start + length), added);
    // The record starts that much earlier, so the packet's own bytes keep their file offsets.
    const skip = RECORD_HEADER_BYTES - added;
    this.emit(this.joined, this.joinedView, -skip, skip, added + length);
  }

  /** Sets the link type and direction, and returns the size of the link header that it wrote. */
  private readFlags(flags: number): number {
    const { input, datalink } = this;
    const received = (flags & Flag.RECEIVED) !== 0;
    input.direction = received ? 'received' : 'sent';
    input.linkType = datalink === Datalink.MONITOR ? MONITOR_LINK_TYPE : H4_LINK_TYPE;
    if (datalink === Datalink.H4) return 0;
    if (datalink === Datalink.BARE) {
      this.joined[0] = flags & Flag.COMMAND_OR_EVENT ? (received ? H4.EVENT : H4.COMMAND) : H4.ACL;
      return 1;
    }
    if (!MONITOR_PACKETS.has(flags & 0xffff)) input.direction = undefined;
    this.joinedView.setUint32(0, flags);
    return 4;
  }

  private readTime(stamp: bigint): void {
    const { input } = this;
    // Devices with no clock count from their start, not from the year 0.
    const microseconds = stamp >= EPOCH ? stamp - EPOCH : stamp;
    input.hasTime = microseconds >= 0n;
    input.seconds = Number(microseconds / 1_000_000n);
    input.nanoseconds = Number(microseconds % 1_000_000n) * 1000;
  }
}

export const btsnoopFormat: InputFormat = {
  name: 'btsnoop',
  title: 'Bluetooth HCI log of Android, btmon or hcidump',
  extensions: ['.btsnoop', '.cfa'],
  text: false,
  detect: hasMagic,
  open: (sink) => new BtsnoopReader(sink),
};
