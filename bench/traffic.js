/** Seeded Ethernet captures of TCP and UDP, with correct checksums but for the planted faults. */
import { closeSync, openSync, writeSync } from 'node:fs';
import { seeded } from './tools.js';

const TCP = 6;
const UDP = 17;
const FLAGS = { FIN: 0x01, SYN: 0x02, PSH: 0x08, ACK: 0x10 };
/** Seven small packets to four medium and one full, as in the simple IMIX. */
const PAYLOAD_SIZES = [...Array(7).fill(6), ...Array(4).fill(536), 1440];
const LIVE_CONNECTIONS = 200;
const DATAGRAMS_A_FAULT = 10_000;
const SERVER_PORT = 60999;

function sum(bytes, start = 0) {
  let total = start;
  for (let i = 0; i < bytes.length; i += 2) total += bytes[i] * 256 + (bytes[i + 1] ?? 0);
  return total;
}

const checksum = (total) => (0xffff - (total % 0xffff)) % 0xffff;

class CaptureWriter {
  packets = 0;
  buffer = Buffer.alloc(1 << 20);
  used = 0;

  constructor(path) {
    this.fd = openSync(path, 'w');
    this.random = seeded();
    writeSync(this.fd, Buffer.from('d4c3b2a10200040000000000000000000000040001000000', 'hex'));
  }

  below(limit) {
    return this.random() % limit;
  }

  /** Two addresses: IPv6 one time in five. */
  hosts() {
    const prefix = this.below(5) === 0 ? [0x20, 0x01, 0x0d, 0xb8, ...Array(9).fill(0)] : [10];
    return [0, 1].map(() =>
      Buffer.from([...prefix, this.below(256), this.below(256), this.below(256)]),
    );
  }

  payloadSize() {
    return PAYLOAD_SIZES[this.below(PAYLOAD_SIZES.length)];
  }

  /** Writes one frame. `fill` writes the transport header; the payload is random. */
  frame([source, destination], protocol, payloadBytes, fill, damage = 0) {
    const isIpv6 = source.length === 16;
    const [ipBytes, headerBytes] = [isIpv6 ? 40 : 20, protocol === TCP ? 20 : 8];
    const length = Math.max(60, 14 + ipBytes + headerBytes + payloadBytes);
    if (this.used + 16 + length > this.buffer.length) this.flush();
    const record = this.buffer.subarray(this.used, (this.used += 16 + length)).fill(0);
    const micros = this.packets++ * 100;
    [1700000000 + Math.floor(micros / 1e6), micros % 1e6, length, length].forEach((word, i) =>
      record.writeUInt32LE(word, i * 4),
    );
    record.write(`020000000002020000000001${isIpv6 ? '86dd' : '0800'}`, 16, 'hex');

    const ip = record.subarray(30, 30 + ipBytes);
    const segment = record.subarray(30 + ipBytes, 30 + ipBytes + headerBytes + payloadBytes);
    ip.set(
      isIpv6 ? [0x60, 0, 0, 0, 0, 0, protocol, 64] : [0x45, 0, 0, 0, 0, 1, 0x40, 0, 64, protocol],
    );
    ip.writeUInt16BE(segment.length + (isIpv6 ? 0 : 20), isIpv6 ? 4 : 2);
    ip.set(source, ipBytes - 2 * source.length);
    ip.set(destination, ipBytes - source.length);
    if (!isIpv6) ip.writeUInt16BE(checksum(sum(ip)), 10);

    fill(segment);
    for (let at = headerBytes; at < segment.length; at += 2)
      segment.writeUInt16LE(this.random() >>> 16, at);
    const right = checksum(sum(segment, sum(source, sum(destination, protocol + segment.length))));
    if (protocol === TCP) segment.writeUInt16BE(right, 16);
    else segment.writeUInt16BE((right + damage) % 0xffff || 0xffff, 6);
  }

  flush() {
    writeSync(this.fd, this.buffer, 0, this.used);
    this.used = 0;
  }

  close() {
    this.flush();
    closeSync(this.fd);
  }
}

/** Writes a packet each time that it is resumed. */
function* connection(writer, segments, closes) {
  const hosts = writer.hosts();
  const ports = [61000 + writer.below(4000), SERVER_PORT];
  const next = [writer.random(), writer.random()];
  const { FIN, SYN, PSH, ACK } = FLAGS;
  const send = (side, flags, size = 0) => {
    writer.frame([hosts[side], hosts[1 - side]], TCP, size, (segment) => {
      segment.writeUInt16BE(ports[side], 0);
      segment.writeUInt16BE(ports[1 - side], 2);
      segment.writeUInt32BE(next[side], 4);
      segment.writeUInt32BE(flags & ACK ? next[1 - side] : 0, 8);
      segment.set([0x50, flags, 0xff, 0xff], 12);
    });
    next[side] = (next[side] + size + (flags & (SYN | FIN) ? 1 : 0)) >>> 0;
  };
  yield send(0, SYN);
  yield send(1, SYN | ACK);
  yield send(0, ACK);
  for (let i = 0; i < segments; i++) yield send(writer.below(2), PSH | ACK, writer.payloadSize());
  if (!closes) return;
  yield send(0, FIN | ACK);
  yield send(1, FIN | ACK);
  yield send(0, ACK);
}

/** Two packets in five are datagrams. Returns how many of those have a wrong checksum. */
export function plantedFaults(packets) {
  return Math.floor((packets * 2) / 5 / DATAGRAMS_A_FAULT);
}

export function writeMixedTraffic(path, packets) {
  const writer = new CaptureWriter(path);
  const open = () => connection(writer, 10 + writer.below(70), true);
  const live = Array.from({ length: LIVE_CONNECTIONS }, open);
  const pairs = live.map(() => writer.hosts());
  for (let datagrams = 0; writer.packets < packets;) {
    const slot = writer.below(LIVE_CONNECTIONS);
    if (writer.packets % 5 >= 2) {
      while (live[slot].next().done) live[slot] = open();
      continue;
    }
    const fill = (segment) =>
      [61000 + slot, SERVER_PORT, segment.length].forEach((word, i) =>
        segment.writeUInt16BE(word, i * 2),
      );
    writer.frame(
      pairs[slot],
      UDP,
      writer.payloadSize(),
      fill,
      ++datagrams % DATAGRAMS_A_FAULT === 0 ? 1 : 0,
    );
  }
  writer.close();
}

/** Each connection opens, carries one segment, and never closes. */
export function writeOpenConnections(path, connections) {
  const writer = new CaptureWriter(path);
  for (let i = 0; i < connections; i++) Array.from(connection(writer, 1, false));
  writer.close();
}
