import { zlib } from '../core/zlib.js';
import { errorCode } from './source.js';

/** Bounds what one write can inflate to, at about 32 MB. */
const SLICE_BYTES = 32 * 1024;
const TRAILER_BYTES = 8;

/** Inflates a gzipped capture or log piece by piece. What came before any damage is kept. */
export class Gunzip {
  /** Why inflating stopped, if it did. */
  failure: { readonly cut: boolean; readonly reason: string } | undefined = undefined;
  private readonly stream = zlib().createGunzip({ chunkSize: 64 * 1024 });
  private readonly inflated: Uint8Array[] = [];
  private wake: () => void = () => undefined;

  constructor() {
    this.stream.on('data', (chunk: Uint8Array) => this.inflated.push(chunk));
    this.stream.on('close', () => this.wake());
    this.stream.on('error', (error) => {
      this.failure = { cut: errorCode(error) === 'Z_BUF_ERROR', reason: error.message };
    });
  }

  /** Inflates the next piece of the input. An empty one ends it. */
  async *inflate(chunk: Uint8Array): AsyncGenerator<Uint8Array> {
    if (chunk.length === 0) yield* await this.step(() => this.stream.end());
    // zlib withholds the output of a write that fails, so what may be the trailer goes in alone.
    const body = Math.max(0, chunk.length - TRAILER_BYTES);
    for (let at = 0; at < chunk.length;) {
      const slice = chunk.subarray(at, at < body ? Math.min(body, at + SLICE_BYTES) : chunk.length);
      at += slice.length;
      yield* await this.step(() => this.stream.write(slice, (error) => error || this.wake()));
    }
  }

  close(): void {
    this.stream.destroy();
  }

  private async step(action: () => void): Promise<Uint8Array[]> {
    if (!this.stream.closed) {
      await new Promise<void>((resolve) => {
        this.wake = resolve;
        action();
      });
    }
    return this.inflated.splice(0);
  }
}
