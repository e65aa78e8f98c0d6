import { DissectError } from '../../core/errors.js';
import { LIMITS } from '../../core/limits.js';
import { asBuffer, viewOf } from '../../core/spelling.js';
import type { InputFormat, RecordSink } from '../format.js';
import { CaptureReader } from './capture-reader.js';
import { Clock } from './pcapng-clock.js';

const SECTION = 0x0a0d0d0a;
const INTERFACE = 1;
const OBSOLETE_PACKET = 2;
const SIMPLE_PACKET = 3;
const ENHANCED_PACKET = 6;
const BYTE_ORDER_MAGIC = 0x1a2b3c4d;

/** A type, a length, and the length again. */
const EMPTY_BLOCK_BYTES = 12;
const PACKET_DATA_AT = 28;
const SHORTEST_BLOCK: Readonly<Record<number, number>> = {
  [SECTION]: 28,
  [INTERFACE]: 20,
  [OBSOLETE_PACKET]: 32,
  [SIMPLE_PACKET]: 16,
  [ENHANCED_PACKET]: 32,
};
/** Room for a largest packet's block header and options. */
const LONGEST_BLOCK = LIMITS.recordBytes + 128 * 1024;
const MOST_INTERFACES = 65536;

const OPTION = { end: 0, name: 2, flags: 2, resolution: 9, fcsLength: 13, timeOffset: 14 };
const DIRECTIONS = [undefined, 'received', 'sent', undefined] as const;

interface Interface {
  readonly linkType: number;
  readonly snapLength: number;
  readonly clock: Clock;
  name?: string;
  fcsLength: number;
}

const padded = (length: number) => Math.ceil(length / 4) * 4;

class PcapngReader extends CaptureReader {
  private interfaces: Interface[] = [];

  constructor(sink: RecordSink) {
    super(sink, EMPTY_BLOCK_BYTES);
    sink.form('pcapng');
  }

  protected override unit(): string {
    return this.packets === 0
      ? 'a block before the first packet'
      : `the block after packet ${this.packets}`;
  }

  protected override take(bytes: Uint8Array, view: DataView, at: number, size: number): number {
    const { input } = this;
    const type = view.getUint32(at, input.littleEndian);
    if (type === SECTION) {
      input.littleEndian = view.getUint32(at + 8, true) === BYTE_ORDER_MAGIC;
      if (view.getUint32(at + 8, input.littleEndian) !== BYTE_ORDER_MAGIC) {
        return this.damaged('a section header lacks its byte-order magic');
      }
    } else if (this.offset === 0) {
      throw new DissectError('offset 0: no pcapng section. Leave out --from to detect the form.');
    }
    const length = view.getUint32(at + 4, input.littleEndian);
    if (length > LONGEST_BLOCK)
      return this.damaged(`it claims ${length} bytes, past the limit of 128 MiB`);
    if (length % 4 !== 0 || length < (SHORTEST_BLOCK[type] ?? EMPTY_BLOCK_BYTES)) {
      return this.damaged(`a block of type ${type} cannot be ${length} bytes long`);
    }
    if (size < length) {
      this.wanted = length;
      return 0;
    }
    const end = at + length - 4;
    const repeated = view.getUint32(end, input.littleEndian);
    if (repeated !== length)
      return this.damaged(`it starts with the length ${length} but ends with ${repeated}`);
    this.wanted = EMPTY_BLOCK_BYTES;

    if (type === ENHANCED_PACKET || type === OBSOLETE_PACKET)
      this.readPacket(bytes, view, at, end, type);
    else if (type === SIMPLE_PACKET) this.readSimplePacket(bytes, view, at, end);
    else if (type === INTERFACE) this.readInterface(bytes, view, at, end);
    else if (type === SECTION) this.startSection(view.getUint16(at + 12, input.littleEndian));
    return this.stopped ? 0 : length;
  }

  private startSection(version: number): void {
    this.interfaces = [];
    if (version !== 1) this.damaged(`its section has version ${version}, and only 1 is defined`);
  }

  /** Where the value of an option of at least `size` bytes starts, or -1. */
  private findOption(
    view: DataView,
    from: number,
    end: number,
    code: number,
    size: number,
  ): number {
    const { littleEndian } = this.input;
    for (let at = from; at + 4 <= end;) {
      const found = view.getUint16(at, littleEndian);
      const length = view.getUint16(at + 2, littleEndian);
      if (found === OPTION.end || at + 4 + length > end) break;
      if (found === code && length >= size) return at + 4;
      at += 4 + padded(length);
    }
    return -1;
  }

  private readInterface(bytes: Uint8Array, view: DataView, at: number, end: number): void {
    if (this.interfaces.length >= MOST_INTERFACES) {
      this.damaged(`a section has more than the limit of ${MOST_INTERFACES} interfaces`);
      return;
    }
    const { littleEndian } = this.input;
    const added: Interface = {
      linkType: view.getUint16(at + 8, littleEndian),
      snapLength: view.getUint32(at + 12, littleEndian) || Infinity,
      clock: new Clock(),
      fcsLength: 0,
    };
    const withOption = (code: number, size: number, use: (value: number) => void) => {
      const value = this.findOption(view, at + 16, end, code, size);
      if (value >= 0) use(value);
    };
    withOption(OPTION.resolution, 1, (value) => added.clock.setResolution(bytes[value]));
    withOption(OPTION.timeOffset, 8, (value) => {
      added.clock.offsetSeconds = Number(view.getBigInt64(value, littleEndian));
    });
    // The specification counts bits, but its own example and many writers count bytes.
    withOption(OPTION.fcsLength, 1, (value) => {
      added.fcsLength = bytes[value] < 8 ? bytes[value] : bytes[value] >> 3;
    });
    withOption(OPTION.name, 1, (value) => {
      const length = Math.min(view.getUint16(value - 2, littleEndian), 256);
      added.name = asBuffer(bytes)
        .toString('utf8', value, value + length)
        .replace(/\0+$/, '');
    });
    this.input.fineClock ||= added.clock.isFine;
    this.interfaces.push(added);
  }

  private useInterface(number: number): Interface | undefined {
    const found = this.interfaces[number] as Interface | undefined;
    if (found === undefined) {
      this.damaged(`a packet names interface ${number}, which its section has not described`);
      return undefined;
    }
    const { input } = this;
    input.linkType = found.linkType;
    input.channel = found.name;
    input.fcsLength = found.fcsLength;
    input.direction = undefined;
    return found;
  }

  private readPacket(
    bytes: Uint8Array,
    view: DataView,
    at: number,
    end: number,
    type: number,
  ): void {
    const { input } = this;
    const { littleEndian } = input;
    const length = view.getUint32(at + 20, littleEndian);
    if (at + PACKET_DATA_AT + length > end || length > LIMITS.recordBytes) {
      this.damaged(`a packet of ${length} bytes does not fit its block or the limit of 128 MiB`);
      return;
    }
    const from = this.useInterface(
      type === ENHANCED_PACKET
        ? view.getUint32(at + 8, littleEndian)
        : view.getUint16(at + 8, littleEndian),
    );
    if (from === undefined) return;
    input.hasTime = true;
    from.clock.stamp(
      input,
      view.getUint32(at + 12, littleEndian),
      view.getUint32(at + 16, littleEndian),
    );
    input.reportedLength = view.getUint32(at + 24, littleEndian);
    const flagsAt = this.findOption(
      view,
      at + PACKET_DATA_AT + padded(length),
      end,
      OPTION.flags,
      4,
    );
    if (flagsAt >= 0) {
      const flags = view.getUint32(flagsAt, littleEndian);
      input.direction = DIRECTIONS[flags & 3];
      input.fcsLength = (flags >> 5) & 15 || input.fcsLength;
    }
    this.emit(bytes, view, at, PACKET_DATA_AT, length);
  }

  private readSimplePacket(bytes: Uint8Array, view: DataView, at: number, end: number): void {
    const from = this.useInterface(0);
    if (from === undefined) return;
    const { input } = this;
    input.hasTime = false;
    input.reportedLength = view.getUint32(at + 8, input.littleEndian);
    this.emit(bytes, view, at, 12, Math.min(input.reportedLength, from.snapLength, end - at - 12));
  }
}

export const pcapngFormat: InputFormat = {
  name: 'pcapng',
  title: 'Wireshark capture, with any number of sections and interfaces',
  extensions: ['.pcapng', '.pcapng.gz', '.ntar'],
  text: false,
  detect(head) {
    if (head.length < 4 || viewOf(head).getUint32(0) !== SECTION) return false;
    // Text may start with the same four line ends, but no block length is printable.
    return head.length < 8 || head.subarray(4, 8).includes(0);
  },
  open: (sink) => new PcapngReader(sink),
};
