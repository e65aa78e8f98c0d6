/** Puts the segments of one direction in order. Sequence numbers are 32-bit integers that wrap. */
import { defineFields, defineRules, hold, plural, release } from '../../plugin-api.js';
import type { Cursor, Holder, StreamReader } from '../../plugin-api.js';

/** Past this many early segments, the missing one is not coming. */
const MOST_EARLY_SEGMENTS = 8192;

export const sequenceFields = defineFields('tcp.analysis', {
  retransmission: 'Sent before',
  early: 'Ahead of its turn',
});

export const sequenceRules = defineRules('tcp', {
  gap: {
    severity: 'warning',
    title: 'The capture holds every byte of the stream',
    explanation:
      'Later bytes of a stream are in the capture, but these never appear. Usually the capturing program ' +
      'dropped packets. A message that the gap cuts into is not checked; reading goes on where the next one is found.',
    spec: 'RFC 9293, section 3.4',
  },
});

interface EarlySegment {
  readonly sequence: number;
  length: number;
  /** What was captured of it, unless nothing reads the stream. */
  readonly bytes: Uint8Array | undefined;
  readonly record: number;
  readonly offset: number;
  fin: boolean;
}

export class Direction implements Holder {
  /** The sequence number of the next byte in order, once `started`. */
  next = 0;
  started = false;
  closed = false;
  /** Absent before the first data, and once nothing has claimed the connection. */
  reader: StreamReader | undefined = undefined;
  /** In order of sequence number. */
  private early: EarlySegment[] | undefined = undefined;
  private evicted = false;

  start(sequence: number): void {
    if (!this.started) this.next = sequence;
    this.started = true;
  }

  evict(): string {
    const what = `segments that came early, from record ${this.early?.[0].record}`;
    this.early = undefined;
    this.evicted = true;
    return what;
  }

  /** Takes the rest of the cursor's bytes, which start at `sequence`. */
  receive(c: Cursor, sequence: number, fin: boolean): void {
    if (this.evicted) this.resume(c, sequence);
    const ahead = (sequence - this.next) | 0;
    const length = c.remaining;
    if (ahead > 0 && !this.closed) return this.keepEarly(c, sequence, fin);
    const repeated = this.closed ? length : Math.min(-ahead, length);
    if (repeated > 0) {
      c.computed(sequenceFields.retransmission, true);
      this.reader?.shieldRepeated(c, -ahead);
      c.skip(repeated);
    }
    if (repeated < length) {
      this.next = (sequence + length) | 0;
      if (this.reader?.wanted) this.deliver(c, this.reader);
    }
    if (fin && ahead + length >= 0) this.close(c);
    else if (this.early !== undefined) this.takeEarly(c);
  }

  /** The other side has all bytes before `sequence`, so those that we lack will not be sent again. */
  acknowledge(c: Cursor, sequence: number): void {
    while (this.early !== undefined && ((sequence - this.early[0].sequence) | 0) >= 0)
      this.skipGap(c);
  }

  /** Reads what came early, since no more will come, then closes or abandons the stream. */
  end(c: Cursor, closedBySender: boolean): void {
    while (this.early !== undefined) this.skipGap(c);
    if (!closedBySender) this.reader?.abandon(c);
    this.close(c);
  }

  private close(c: Cursor): void {
    if (!this.closed) this.reader?.close(c);
    this.closed = true;
    if (this.early !== undefined) release(c, this);
    this.early = undefined;
  }

  private deliver(c: Cursor, reader: StreamReader): void {
    const missing = c.remaining - c.available;
    if (c.available > 0) reader.push(c);
    if (missing > 0) reader.lose(c, missing, c.shortage === 'snapped');
  }

  private resume(c: Cursor, sequence: number): void {
    this.evicted = false;
    const lost = (sequence - this.next) | 0;
    if (lost <= 0) return;
    this.reader?.lose(c, lost);
    this.next = sequence;
  }

  private keepEarly(c: Cursor, sequence: number, fin: boolean): void {
    c.computed(sequenceFields.early, true);
    this.reader?.shield(c, true);
    const early = (this.early ??= []);
    const length = c.remaining;
    const bytes = this.reader?.wanted
      ? new Uint8Array(c.slice(c.position, c.available))
      : undefined;
    const index = early.findLastIndex((segment) => ((sequence - segment.sequence) | 0) >= 0);
    const before = index < 0 ? undefined : early[index];
    if (before && !before.bytes && !bytes && ((before.sequence + before.length) | 0) === sequence) {
      before.length += length;
      before.fin ||= fin;
      return;
    }
    early.splice(index + 1, 0, {
      sequence,
      length,
      bytes,
      record: c.index,
      offset: c.recordOffset,
      fin,
    });
    hold(c, this, bytes?.length ?? 0);
    if (this.early !== undefined && early.length > MOST_EARLY_SEGMENTS) this.skipGap(c);
  }

  private skipGap(c: Cursor): void {
    const [{ sequence, record }] = this.early as EarlySegment[];
    const lost = (sequence - this.next) | 0;
    const message =
      `The ${plural(lost, 'byte')} of the stream before record ${record}, from sequence number ` +
      `${this.next >>> 0}, ${lost === 1 ? 'is' : 'are'} not in the capture.`;
    c.fail(sequenceRules.gap, { actual: sequence >>> 0, expected: this.next >>> 0, message });
    this.reader?.lose(c, lost);
    this.next = sequence;
    this.takeEarly(c);
  }

  private takeEarly(c: Cursor): void {
    const early = this.early as EarlySegment[];
    let taken = 0;
    while (
      taken < early.length &&
      this.early === early &&
      ((early[taken].sequence - this.next) | 0) <= 0
    ) {
      this.takeSegment(c, early[taken++]);
    }
    if (taken === 0 || this.early !== early) return;
    early.splice(0, taken);
    if (early.length > 0) return;
    this.early = undefined;
    release(c, this);
  }

  private takeSegment(
    c: Cursor,
    { sequence, length, bytes, record, offset, fin }: EarlySegment,
  ): void {
    const repeated = (this.next - sequence) | 0;
    if (repeated < length) {
      this.next = (sequence + length) | 0;
      const fresh = bytes?.subarray(repeated);
      const missing = length - repeated - (fresh?.length ?? 0);
      if (fresh?.length && this.reader?.wanted) {
        this.reader.pushEarlier(c, fresh, record, offset < 0 ? offset : offset + repeated);
      }
      if (missing > 0) this.reader?.lose(c, missing);
    }
    if (fin && repeated <= length) this.close(c);
  }
}
