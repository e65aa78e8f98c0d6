import type { InputRecord } from '../../core/input.js';

const NANOSECONDS = 1_000_000_000;

/** An interface's clock, which turns 64-bit tick counts into times. */
export class Clock {
  offsetSeconds = 0;
  private ticksPerSecond = 1_000_000;
  private exactTicksPerSecond = 1_000_000n;

  /** Whether it tells apart times less than a microsecond from each other. */
  get isFine(): boolean {
    return 1_000_000 % this.ticksPerSecond !== 0;
  }

  /** The `if_tsresol` option: a negative power of 10, or of 2 when the top bit is set. */
  setResolution(code: number): void {
    this.exactTicksPerSecond = (code & 0x80 ? 2n : 10n) ** BigInt(code & 0x7f);
    this.ticksPerSecond = Number(this.exactTicksPerSecond);
  }

  stamp(input: InputRecord, high: number, low: number): void {
    const perSecond = this.ticksPerSecond;
    if (NANOSECONDS % perSecond === 0) {
      // Long division in 16-bit steps stays within a double's 53 bits, and spares a BigInt a packet.
      const upper = (high % perSecond) * 65536 + (low >>> 16);
      const lower = (upper % perSecond) * 65536 + (low & 0xffff);
      const steps = Math.floor(high / perSecond) * 65536 + Math.floor(upper / perSecond);
      input.seconds = steps * 65536 + Math.floor(lower / perSecond);
      input.nanoseconds = (lower % perSecond) * (NANOSECONDS / perSecond);
    } else {
      const ticks = (BigInt(high) << 32n) | BigInt(low);
      const exact = this.exactTicksPerSecond;
      input.seconds = Number(ticks / exact);
      input.nanoseconds = Number(((ticks % exact) * BigInt(NANOSECONDS)) / exact);
    }
    input.seconds += this.offsetSeconds;
  }
}
