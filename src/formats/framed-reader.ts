import { viewOf } from '../core/spelling.js';
import type { Reader } from './format.js';

/**
 * The base of binary formats made of headers and blocks. It hands each unit to `take` in one
 * piece, and copies only the ones that straddle two chunks.
 */
export abstract class FramedReader implements Reader {
  /** The offset in the input of the unit being read. */
  protected offset = 0;
  /** How many bytes of the next unit `take` must see. Check it against a limit before setting it. */
  protected wanted: number;
  /** Set after damage: the rest is then only counted. */
  protected stopped = false;
  private held = new Uint8Array(0);
  private heldView = viewOf(this.held);
  private heldSize = 0;
  private total = 0;

  protected constructor(firstWanted: number) {
    this.wanted = firstWanted;
  }

  /**
   * Reads the unit at `at`, of which `size` bytes, at least `wanted`, are here. Returns its length
   * and sets `wanted` for the next one, or raises `wanted` past `size` and returns 0.
   */
  protected abstract take(bytes: Uint8Array, view: DataView, at: number, size: number): number;

  /** The input has ended, with `left` bytes from `offset` on unread. */
  protected abstract finish(left: number): void;

  push(chunk: Uint8Array): void {
    this.total += chunk.length;
    let at = this.completeHeld(chunk);
    const view = viewOf(chunk);
    while (!this.stopped && this.heldSize === 0 && chunk.length - at >= this.wanted) {
      const used = this.take(chunk, view, at, chunk.length - at);
      at += used;
      this.offset += used;
    }
    if (!this.stopped) this.hold(chunk.subarray(at));
  }

  end(): void {
    this.finish(this.total - this.offset);
  }

  private completeHeld(chunk: Uint8Array): number {
    let at = 0;
    while (this.heldSize > 0 && !this.stopped) {
      const part = chunk.subarray(at, at + Math.max(0, this.wanted - this.heldSize));
      this.hold(part);
      at += part.length;
      if (this.heldSize < this.wanted) break;
      const used = this.take(this.held, this.heldView, 0, this.heldSize);
      this.offset += used;
      this.held.copyWithin(0, used, this.heldSize);
      this.heldSize -= used;
    }
    return at;
  }

  private hold(part: Uint8Array): void {
    const size = this.heldSize + part.length;
    if (size > this.held.length) {
      // It grows with the bytes that arrive, never with what a length field claims.
      const larger = new Uint8Array(Math.max(size, Math.min(this.wanted, size * 2)));
      larger.set(this.held.subarray(0, this.heldSize));
      this.held = larger;
      this.heldView = viewOf(larger);
    }
    this.held.set(part, this.heldSize);
    this.heldSize = size;
  }
}
