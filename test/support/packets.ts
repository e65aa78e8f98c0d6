/** Builds packets and captures. It shares no code with the source, so it can judge it. */
import { bytes } from './dissect.js';

export const u16 = (value) => bytes([value >> 8, value]);
export const u32 = (value) => bytes([value >>> 24, value >> 16, value >> 8, value]);
export const le16 = (value) => u16(value).reverse();
export const le32 = (value) => u32(value).reverse();

export const CLIENT = bytes([192, 0, 2, 1]);
export const SERVER = bytes([192, 0, 2, 2]);
export const CLIENT6 = bytes('20010db8 00000000 00000000 00000001');
export const SERVER6 = bytes('20010db8 00000000 00000000 00000002');

/** RFC 1071 by another road: the one's complement sum is the remainder modulo 65535. */
export function checksum(...parts) {
  const data = bytes(...parts);
  const rest = BigInt(`0x0${data.toString('hex')}${data.length % 2 ? '00' : ''}`) % 0xffffn;
  return rest === 0n ? 0 : 0xffff - Number(rest);
}

export function ethernet(payload, type = payload[0] >> 4 === 6 ? 0x86dd : 0x0800) {
  return bytes('020000000002 020000000001', u16(type), payload);
}

/** IPv4, or IPv6 when the addresses are 16 bytes long. */
export function ip(
  protocol,
  payload,
  { src = CLIENT, dst = SERVER, id = 1, fragment = 0, options = '' } = {},
) {
  if (src.length === 16)
    return bytes('60000000', u16(payload.length), [protocol, 64], src, dst, payload);
  const length = 20 + bytes(options).length;
  const header = bytes(
    [0x40 + length / 4, 0],
    u16(length + payload.length),
    u16(id),
    u16(fragment),
    [64, protocol],
    '0000',
    src,
    dst,
    options,
  );
  header.writeUInt16BE(checksum(header), 10);
  return bytes(header, payload);
}

/** Writes the checksum, over the pseudo-header and the segment, at `at`. */
export function sealed(protocol, segment, at, { src = CLIENT, dst = SERVER } = {}) {
  const sum = checksum(src, dst, u16(protocol), u16(segment.length), segment);
  segment.writeUInt16BE(protocol === 17 ? sum || 0xffff : sum, at);
  return segment;
}

export function udpSegment(payload, { from = 61001, to = 61002, ...hosts } = {}) {
  const data = bytes(payload);
  return sealed(17, bytes(u16(from), u16(to), u16(8 + data.length), '0000', data), 6, hosts);
}

/** An Ethernet frame. */
export function udp(payload, options = {}) {
  return ethernet(ip(17, udpSegment(payload, options), options));
}

const FLAGS = { F: 1, S: 2, R: 4, P: 8, A: 16 };

/** An Ethernet frame. */
export function tcp(
  payload,
  { from = 61001, to = 61002, seq = 1, ack = 1, flags = 'PA', tcpOptions = '', ...hosts } = {},
) {
  const bits = [...flags].reduce((sum, flag) => sum + FLAGS[flag], 0);
  const words = 5 + bytes(tcpOptions).length / 4;
  const segment = bytes(
    u16(from),
    u16(to),
    u32(seq),
    u32(ack),
    [words << 4, bits],
    '2000 0000 0000',
    tcpOptions,
    payload,
  );
  return ethernet(ip(6, sealed(6, segment, 16, hosts), hosts));
}

/** Makes the frames of one connection, keeping count of the sequence numbers. */
export function connection({ port = 61002, clientPort = 61001, seq = [1000, 5000] } = {}) {
  const next = [...seq];
  const send = (side, flags, payload = '') => {
    const [from, to] = side === 0 ? [clientPort, port] : [port, clientPort];
    const [src, dst] = side === 0 ? [CLIENT, SERVER] : [SERVER, CLIENT];
    const ack = flags.includes('A') ? next[1 - side] : 0;
    const frame = tcp(payload, { from, to, src, dst, flags, ack, seq: next[side] });
    next[side] = (next[side] + bytes(payload).length + (/[SF]/.test(flags) ? 1 : 0)) >>> 0;
    return frame;
  };
  const sender =
    (side) =>
    (payload, segmentSize = 1400) => {
      const data = bytes(payload);
      const frames = [];
      for (let at = 0; at < data.length; at += segmentSize) {
        frames.push(send(side, 'PA', data.subarray(at, at + segmentSize)));
      }
      return frames;
    };
  return {
    send,
    open: () => [send(0, 'S'), send(1, 'SA'), send(0, 'A')],
    client: sender(0),
    server: sender(1),
    close: () => [send(0, 'FA'), send(1, 'FA'), send(0, 'A')],
  };
}

/** A classic little-endian pcap, a second between packets. Nested lists of packets are flattened. */
export function pcap(packets, { linkType = 1, snapLength = 262144 } = {}) {
  const records = packets.flat(Infinity).map((packet, i) => {
    const data = bytes(packet);
    const kept = data.subarray(0, snapLength);
    return bytes(le32(1700000000 + i), le32(0), le32(kept.length), le32(data.length), kept);
  });
  return Buffer.concat([
    bytes('d4c3b2a1 02000400 00000000 00000000', le32(snapLength), le32(linkType)),
    ...records,
  ]);
}
