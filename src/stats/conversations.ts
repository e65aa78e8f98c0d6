import type { DissectedRecord, Field } from '../core/record.js';
import type { ConversationRow, Side } from './report.js';
import { rounded, Tally } from './tally.js';

const SOURCES = ['ip.src', 'ipv6.src'];
const DESTINATIONS = ['ip.dst', 'ipv6.dst'];
const SOURCE_PORTS = ['tcp.srcport', 'udp.srcport'];
const DESTINATION_PORTS = ['tcp.dstport', 'udp.dstport'];
/** The conversation ends at these: what an ICMP error quotes is another's packet. */
const TRANSPORTS = ['tcp', 'udp', 'icmp', 'icmpv6'];

export const conversationFields = [SOURCES, DESTINATIONS, SOURCE_PORTS, DESTINATION_PORTS].flat();

interface Packet {
  transport: string;
  source: string;
  destination: string;
  sourcePort: number | undefined;
  destinationPort: number | undefined;
  readonly protocols: string[];
}

interface Conversation extends ConversationRow {
  first: number;
  last: number;
}

/** The last addresses before the first transport, which in a tunnel are the inner ones. */
function packetOf(fields: readonly Field[]): Packet | undefined {
  let packet: Packet | undefined;
  let closed = false;
  for (const { def, role, value } of fields) {
    const { name } = def;
    if (!closed && SOURCES.includes(name)) {
      packet = {
        transport: name === 'ip.src' ? 'ip' : 'ipv6',
        source: String(value),
        destination: '',
        sourcePort: undefined,
        destinationPort: undefined,
        protocols: [],
      };
    } else if (packet === undefined) {
      continue;
    } else if (!closed) {
      if (DESTINATIONS.includes(name)) packet.destination = String(value);
      closed = role === 'layer' && TRANSPORTS.includes(name);
      if (closed) packet.transport = name;
    } else if (packet.transport.startsWith('icmp')) {
      break;
    } else if (role === 'layer') {
      packet.protocols.push(name);
    } else if (SOURCE_PORTS.includes(name)) {
      packet.sourcePort ??= Number(value);
    } else if (DESTINATION_PORTS.includes(name)) {
      packet.destinationPort ??= Number(value);
    }
  }
  return packet?.destination ? packet : undefined;
}

function side(address: string, port: number | undefined): Side {
  return { address, port, records: 0, bytes: 0 };
}

export class Conversations {
  readonly tally = new Tally<Conversation>();

  add({ fields, input }: DissectedRecord, time: number | undefined): void {
    const packet = packetOf(fields);
    const conversation = packet && this.conversationOf(packet);
    if (packet === undefined || conversation === undefined) return;
    const { a, b, protocols } = conversation;
    const sender = a.address === packet.source && a.port === packet.sourcePort ? a : b;
    sender.records++;
    sender.bytes += Math.max(input.length, input.reportedLength);
    for (const name of packet.protocols) if (!protocols.includes(name)) protocols.push(name);
    if (time === undefined) return;
    conversation.first = Math.min(conversation.first, time);
    conversation.last = Math.max(conversation.last, time);
  }

  rows(): ConversationRow[] {
    return this.tally
      .sorted((x, y) => y.a.bytes + y.b.bytes - x.a.bytes - x.b.bytes)
      .map(({ first, last, ...row }) => ({
        ...row,
        duration: last >= first ? rounded(last - first, 9) : undefined,
      }));
  }

  private conversationOf(packet: Packet): Conversation | undefined {
    const { transport, source, destination, sourcePort, destinationPort } = packet;
    const from = `${source} ${sourcePort}`;
    const to = `${destination} ${destinationPort}`;
    const key = from < to ? `${transport} ${from} ${to}` : `${transport} ${to} ${from}`;
    return (
      this.tally.get(key) ??
      this.tally.add(key, {
        transport,
        protocols: [],
        a: side(source, sourcePort),
        b: side(destination, destinationPort),
        first: Infinity,
        last: -Infinity,
      })
    );
  }
}
