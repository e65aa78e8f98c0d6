import { bytes } from '../support/dissect.js';
import { CLIENT6, ethernet, ip, pcap, SERVER6, tcp, udp, udpSegment } from '../support/packets.js';

const text = (words) => Buffer.from(words);

function spoiled(frame) {
  frame[41] ^= 1;
  return frame;
}

export const CAPTURE = pcap([
  udp(text('reading 1'), { to: 5000 }),
  udp(text('Reading 22'), { from: 5001, to: 5001, src: bytes([192, 0, 2, 10]) }),
  tcp('', { flags: 'S' }),
  tcp(bytes('deadbeef 00ff'), { seq: 2 }),
  udp(text('six'), { src: CLIENT6, dst: SERVER6 }),
  // IP in IP, in which every IP field occurs twice.
  ethernet(
    ip(4, ip(17, udpSegment(text('inner'))), {
      src: bytes([10, 0, 0, 1]),
      dst: bytes([10, 0, 0, 2]),
      id: 7,
    }),
  ),
  spoiled(udp(text('a "b"\n'), { to: 6000 })),
]);
