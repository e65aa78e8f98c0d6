import { CODECS } from './codecs.js';
import type { Audio } from './fmt.js';

export interface Length {
  readonly frames: number | undefined;
  readonly seconds: number | undefined;
}

function countFrames(audio: Audio, size: number, stated: number | undefined): number | undefined {
  const { blockBytes, blockFrames, channels, bits } = audio;
  const codec = CODECS[audio.tag];
  if (codec === undefined) return stated || undefined;
  if (blockBytes === 0) return undefined;
  const inWholeBlocks = Math.floor(size / blockBytes) * blockFrames;
  if (codec.kind === 'linear') return inWholeBlocks;
  const room = inWholeBlocks + codec.framesIn(size % blockBytes, channels.value, bits.value);
  // Only the stated count knows how much of the last block is filling.
  return stated !== undefined && stated <= room && stated >= room - blockFrames ? stated : room;
}

/** How long `size` bytes of audio are. `stated` is the count of frames that the file gives. */
export function measureAudio(audio: Audio, size: number, stated: number | undefined): Length {
  const frames = countFrames(audio, size, stated);
  const [amount, rate] =
    frames !== undefined
      ? [frames, audio.sampleRate.value]
      : [size, audio.tag in CODECS ? 0 : audio.byteRate.value];
  return { frames, seconds: rate > 0 ? amount / rate : undefined };
}
