import { DissectError } from '../../core/errors.js';
import { LIMITS } from '../../core/limits.js';
import { viewOf } from '../../core/spelling.js';
import type { InputFormat, RecordSink } from '../format.js';
import { CaptureReader } from './capture-reader.js';

const FILE_HEADER_BYTES = 24;
const NANOSECONDS = 1e9;
/** libpcap's own largest packet. Writers often understate their snap length, but not past this. */
const USUAL_MOST_BYTES = 262144;
const HAS_FCS_LENGTH = 0x04000000;

interface Variant {
  readonly name: string;
  readonly recordHeaderBytes: number;
  readonly nanosecondsPerTick: number;
}

const VARIANTS = new Map<number, Variant>([
  [0xa1b2c3d4, { name: 'pcap', recordHeaderBytes: 16, nanosecondsPerTick: 1000 }],
  [0xa1b23c4d, { name: 'pcap', recordHeaderBytes: 16, nanosecondsPerTick: 1 }],
  [0xa1b2cd34, { name: 'modified pcap', recordHeaderBytes: 24, nanosecondsPerTick: 1000 }],
]);

function variantAt(view: DataView, at: number): Variant | undefined {
  return VARIANTS.get(view.getUint32(at)) ?? VARIANTS.get(view.getUint32(at, true));
}

class PcapReader extends CaptureReader {
  /** 0 until the file header has been read. */
  private recordHeaderBytes = 0;
  private nanosecondsPerTick = 0;
  private usualMostBytes = USUAL_MOST_BYTES;

  constructor(sink: RecordSink) {
    super(sink, FILE_HEADER_BYTES);
  }

  protected override unit(): string {
    return this.recordHeaderBytes === 0 ? 'the file header' : `packet ${this.packets + 1}`;
  }

  protected override take(bytes: Uint8Array, view: DataView, at: number, size: number): number {
    const { input, recordHeaderBytes } = this;
    if (recordHeaderBytes === 0) return this.takeFileHeader(view, at);
    const { littleEndian } = input;
    const seconds = view.getUint32(at, littleEndian);
    const nanoseconds = view.getUint32(at + 4, littleEndian) * this.nanosecondsPerTick;
    const length = view.getUint32(at + 8, littleEndian);
    const reported = view.getUint32(at + 12, littleEndian);
    if (length > this.usualMostBytes || length === 0) {
      const fault = oddHeaderFault(view, at, length, reported);
      if (fault !== undefined) return this.damaged(fault);
    }
    if (size < recordHeaderBytes + length) {
      this.wanted = recordHeaderBytes + length;
      return 0;
    }
    const carried = nanoseconds < NANOSECONDS ? 0 : Math.floor(nanoseconds / NANOSECONDS);
    input.seconds = seconds + carried;
    input.nanoseconds = nanoseconds - carried * NANOSECONDS;
    input.reportedLength = reported;
    this.wanted = recordHeaderBytes;
    this.emit(bytes, view, at, recordHeaderBytes, length);
    return recordHeaderBytes + length;
  }

  private takeFileHeader(view: DataView, at: number): number {
    const variant = variantAt(view, at);
    if (variant === undefined) {
      throw new DissectError(
        'offset 0: no pcap magic number. Leave out --from to detect the form.',
      );
    }
    const { input } = this;
    input.littleEndian = VARIANTS.has(view.getUint32(at, true));
    const link = view.getUint32(at + 20, input.littleEndian);
    input.linkType = link & 0xffff;
    input.fcsLength = link & HAS_FCS_LENGTH ? (link >>> 28) * 2 : 0;
    input.hasTime = true;
    input.fineClock = variant.nanosecondsPerTick === 1;
    this.nanosecondsPerTick = variant.nanosecondsPerTick;
    this.wanted = this.recordHeaderBytes = variant.recordHeaderBytes;
    this.sink.form(variant.name);
    return FILE_HEADER_BYTES;
  }
}

/** What is wrong with a record header whose length is zero or unusually large, if anything. */
function oddHeaderFault(view: DataView, at: number, length: number, reported: number) {
  if (variantAt(view, at) !== undefined) {
    return 'another file header stands here, so two captures were joined (mergecap does that right)';
  }
  if (length === 0)
    return reported === 0 && view.getUint32(at) === 0 ? 'its header is all zeros' : undefined;
  if (length > LIMITS.recordBytes) return `it claims ${length} bytes, past the limit of 128 MiB`;
  return length > reported ? `it claims ${length} bytes of a packet of ${reported}` : undefined;
}

export const pcapFormat: InputFormat = {
  name: 'pcap',
  title: 'tcpdump capture, in either byte order, with micro- or nanoseconds',
  extensions: ['.pcap', '.cap', '.pcap.gz'],
  text: false,
  detect: (head) => head.length >= 4 && variantAt(viewOf(head), 0) !== undefined,
  open: (sink) => new PcapReader(sink),
};
