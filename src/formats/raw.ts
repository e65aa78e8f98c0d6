import { closeSync, mkdtempSync, openSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { InputRecord } from '../core/input.js';
import type { InputFormat, Reader, RecordSink } from './format.js';
import { randomAccess, systemError } from './source.js';

/** Anything larger is read through a window instead of being held. */
export const HELD_WHOLE_BYTES = 16 * 1024 * 1024;

/** Gives an open file to the sink as one record, without loading it. */
export function readThroughWindow(sink: RecordSink, fd: number, size: number): void {
  const input = new InputRecord();
  input.file = randomAccess(fd, size);
  input.length = input.reportedLength = size;
  input.offset = 0;
  sink.record(input);
}

/** A file that is gone from its folder at once, so nothing is left behind however we end. */
export function openSpool(): number {
  const folder = mkdtempSync(join(process.getBuiltinModule('node:os').tmpdir(), 'dissect-'));
  const fd = openSync(join(folder, 'input'), 'w+');
  rmSync(folder, { recursive: true, force: true });
  return fd;
}

class RawReader implements Reader {
  private chunks: Buffer[] = [];
  private size = 0;
  private spool: number | undefined = undefined;

  constructor(private readonly sink: RecordSink) {}

  push(chunk: Uint8Array): void {
    this.chunks.push(Buffer.from(chunk));
    this.size += chunk.length;
    if (this.size <= HELD_WHOLE_BYTES) return;
    try {
      this.spool ??= openSpool();
      for (const held of this.chunks.splice(0)) writeFileSync(this.spool, held);
    } catch (error) {
      throw systemError('cannot keep this large input in a temporary file', error);
    }
  }

  end(): void {
    if (this.spool === undefined) {
      const input = new InputRecord().setBytes(Buffer.concat(this.chunks.splice(0)));
      input.offset = 0;
      this.sink.record(input);
      return;
    }
    try {
      readThroughWindow(this.sink, this.spool, this.size);
    } finally {
      closeSync(this.spool);
    }
  }
}

export const rawFormat: InputFormat = {
  name: 'raw',
  title: 'Any binary file, as one record',
  extensions: ['.bin', '.raw'],
  text: false,
  open: (sink) => new RawReader(sink),
};
