/** A capture file that was itself dumped as text, as by `xxd a.pcap`, is read packet by packet. */
import { isDissectError } from '../../../core/errors.js';
import type { InputFinding, InputRecord } from '../../../core/input.js';
import { btsnoopFormat } from '../../bluetooth/btsnoop.js';
import { captureFormats } from '../../capture/index.js';
import type { InputFormat, RecordSink } from '../../format.js';

const CAPTURES = [...captureFormats, btsnoopFormat];

interface DumpedCapture {
  readonly format: InputFormat;
  /** Where each packet starts in the dump's bytes. */
  readonly starts: readonly number[];
}

function readWhole(format: InputFormat, bytes: Uint8Array, sink: RecordSink): void {
  const reader = format.open(sink, {});
  reader.push(bytes);
  reader.end();
}

/** A magic or a header with no whole packet after it stays plain bytes. */
export function captureIn(bytes: Uint8Array): DumpedCapture | undefined {
  const format = CAPTURES.find((candidate) => candidate.detect?.(bytes));
  if (format === undefined) return undefined;
  const starts: number[] = [];
  try {
    readWhole(format, bytes, {
      form: () => undefined,
      finding: () => undefined,
      record: ({ offset }) => void starts.push(offset),
    });
  } catch (error) {
    if (!isDissectError(error)) throw error;
  }
  return starts.length === 0 ? undefined : { format, starts };
}

/** Passes records on, and for a capture its packets, each placed in the text. */
export class DumpedCaptureSink implements RecordSink {
  private textForm = '';

  constructor(private readonly sink: RecordSink) {}

  form(description: string): void {
    this.textForm = description;
  }

  finding(finding: InputFinding): void {
    this.sink.finding(finding);
  }

  record(dump: InputRecord): void {
    const bytes = dump.read();
    const capture = captureIn(bytes);
    const { sink, textForm } = this;
    if (capture === undefined) {
      sink.form(textForm);
      return sink.record(dump);
    }
    const placeOf = (offset: number) => dump.locate?.(offset);
    readWhole(capture.format, bytes, {
      form: (description) => sink.form(`${description} in ${textForm}`),
      finding: (finding) => sink.finding({ ...finding, ...placeOf(finding.offset ?? 0) }),
      record(packet) {
        const start = packet.offset;
        packet.offset = -1;
        packet.line = placeOf(start)?.line ?? dump.line;
        packet.locate = (offset) => placeOf(start + offset);
        sink.record(packet);
      },
    });
  }
}
