import { writeSync } from 'node:fs';
import { OutputError } from '../core/errors.js';
import { errorCode, pause, systemError } from '../formats/source.js';
import { safeText } from '../output/safe-text.js';
import type { Writer } from '../output/writer.js';

const BUFFER_BYTES = 256 * 1024;
/** Text is encoded in pieces of about this many characters: few calls, and little garbage kept. */
const TEXT_BATCH = 8 * 1024;

/** Buffered output that blocks while the reader is slow, which holds back the input too. */
export class Output implements Writer {
  /** The reader has gone, as after `| head`. What is written from then on is dropped. */
  closed = false;
  /** Called before bytes go out, so that a progress bar can make way. */
  beforeWrite: (() => void) | undefined = undefined;
  private readonly buffer = Buffer.allocUnsafeSlow(BUFFER_BYTES);
  private used = 0;
  private text = '';

  constructor(
    private readonly fd: number,
    private readonly name: string,
  ) {}

  write(text: string): void {
    this.text += text;
    if (this.text.length >= TEXT_BATCH) this.encodeText();
  }

  writeBytes(bytes: Uint8Array): void {
    if (this.text !== '') this.encodeText();
    if (bytes.length > BUFFER_BYTES - this.used) this.drain();
    if (bytes.length > BUFFER_BYTES) return this.send(bytes);
    this.buffer.set(bytes, this.used);
    this.used += bytes.length;
  }

  flush(): void {
    this.encodeText();
    this.drain();
  }

  private encodeText(): void {
    const { text } = this;
    this.text = '';
    const most = text.length * 3;
    if (most > BUFFER_BYTES - this.used) this.drain();
    if (most > BUFFER_BYTES) this.send(Buffer.from(text));
    else this.used += this.buffer.write(text, this.used);
  }

  private drain(): void {
    const { used } = this;
    this.used = 0;
    if (used > 0) this.send(this.buffer.subarray(0, used));
  }

  private send(bytes: Uint8Array): void {
    this.beforeWrite?.();
    for (let at = 0; at < bytes.length && !this.closed;) {
      try {
        at += writeSync(this.fd, bytes, at);
      } catch (error) {
        const code = errorCode(error);
        if (code === 'EAGAIN') pause(1);
        else this.closed = true;
        if (this.closed && code !== 'EPIPE' && code !== 'EOF') {
          throw new OutputError(systemError(`cannot write ${this.name}`, error).message);
        }
      }
    }
  }
}

/** One line on standard error. */
export function complain(message: string): void {
  try {
    writeSync(2, `dissect: ${safeText(message)}\n`);
  } catch {
    // There is nowhere left to say it; the exit status still does.
  }
}
