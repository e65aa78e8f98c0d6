/** A 5 GB RF64 must cost hardly more than a small one, since the audio is never read. */
import { truncateSync, writeFileSync } from 'node:fs';
import { DISSECT, input, installed, measure, report } from '../tools.js';

const HEADER_BYTES = 80;
const FRAME_BYTES = 4;

/** 16-bit stereo silence, which is a hole in the file where the file system allows. */
function writeRf64(path, audioBytes) {
  const header = Buffer.alloc(HEADER_BYTES);
  header.write('RF64\xff\xff\xff\xffWAVEds64\x1c', 'latin1');
  header.writeBigUInt64LE(BigInt(HEADER_BYTES - 8 + audioBytes), 20);
  header.writeBigUInt64LE(BigInt(audioBytes), 28);
  header.writeBigUInt64LE(BigInt(audioBytes / FRAME_BYTES), 36);
  header.write('fmt \x10\0\0\0\x01\0\x02\0', 48, 'latin1');
  header.writeUInt32LE(48000, 60);
  header.writeUInt32LE(48000 * FRAME_BYTES, 64);
  header.write('\x04\0\x10\0data\xff\xff\xff\xff', 68, 'latin1');
  writeFileSync(path, header);
  truncateSync(path, HEADER_BYTES + audioBytes);
}

export default async function () {
  const small = await input('small-rf64.wav', (path) => writeRf64(path, 4000));
  const large = await input('large-rf64.wav', (path) => writeRf64(path, 5e9));
  const peer = installed('ffprobe')
    ? { name: 'ffprobe', ...measure(`ffprobe -v error "${large}"`) }
    : undefined;
  const goal = 'under 1 s more than the small one, under 200 MB';
  report('check, 4 kB RF64', measure(`${DISSECT} check "${small}"`), undefined, '');
  report('check, 5 GB RF64', measure(`${DISSECT} check "${large}"`), peer, goal);
  report('annotate, 5 GB RF64', measure(`${DISSECT} "${large}"`), peer, goal);
}
