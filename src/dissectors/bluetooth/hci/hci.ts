/** The Host Controller Interface: frames each packet, and hands on its parameters. */
import { defineDissector, hex, plural, uintBytes, type Cursor } from '../../../plugin-api.js';
import { finishPieces } from '../pieces.js';
import { describeCommand, readCommand } from './commands.js';
import { Monitored } from './controller.js';
import { describeEvent, readEvent } from './events.js';
import { fields, PacketType, propertyFields } from './fields.js';
import { isBareEvent, packetSize, score } from './recognize.js';
import { rules } from './rules.js';

const HANDLE_BITS = [fields.handle, fields.boundary, fields.data_flags];
const ISO_LENGTH_BITS = 0x3fff;
/** BlueZ's type for diagnostics that a controller sends outside HCI. */
const VENDOR_PACKET = 0xff;

/** Whether the input says where this packet ends, as a log does and a paste or a stream does not. */
function isFramed(c: Cursor): boolean {
  return c.enclosed || c.record.direction !== undefined;
}

/** Reads the length that ends a header, and ends the layer by it or by the log's own framing. */
function readLength(c: Cursor, size: number, mask = 0xffff): void {
  const offset = c.position;
  const actual = c.uint(fields.length, size) & mask;
  const expected = c.remaining;
  if (actual === expected) c.pass(rules.length, offset, size, actual);
  if (actual === expected || !(actual > expected ? c.enclosed : isFramed(c))) {
    return c.limit(offset + size + actual - c.start);
  }
  c.fail(rules.length, {
    offset,
    length: size,
    actual,
    expected,
    fix: expected < 256 ** size && actual < expected ? uintBytes(expected, size, true) : undefined,
    message: `The header gives the length ${actual}, but the packet has ${plural(expected, 'byte')} after it.`,
  });
  // Bytes that are missing are this one fault, and not one more in each parameter.
  if (actual > expected) c.expectExcerpt('fragment');
  c.limit(offset + size + Math.max(actual, expected) - c.start);
}

/** Gives `read` a cursor that spans just the parameters, and names those that it leaves. */
function readParameters(c: Cursor, read: (c: Cursor, code: number) => void, code: number): void {
  const { start } = c;
  c.start = c.position;
  try {
    read(c, code);
  } finally {
    c.start = start;
  }
  c.rest(fields.parameters);
}

function describeData(kind: string, word: number, length: number): string {
  return `${kind} data, connection ${hex(word & 0x0fff, 2)}, ${plural(length, 'byte')}`;
}

function readData(c: Cursor, kind: string, lengthSize: number, mask?: number): void {
  const word = c.bitfields(2, HANDLE_BITS);
  readLength(c, lengthSize, mask);
  c.summary(describeData, kind, word, c.remaining);
  c.rest(fields.data);
}

function readPacket(c: Cursor, type: number): void {
  if (type === PacketType.COMMAND) {
    const opcode = c.u16(fields.opcode);
    c.summary(describeCommand, opcode);
    readLength(c, 1);
    readParameters(c, readCommand, opcode);
  } else if (type === PacketType.EVENT) {
    const code = c.u8(fields.event);
    c.summary(describeEvent, code);
    readLength(c, 1);
    readParameters(c, readEvent, code);
  } else if (type === PacketType.ACL) {
    readData(c, 'ACL', 2);
  } else if (type === PacketType.SCO) {
    readData(c, 'SCO', 1);
  } else if (type === PacketType.ISO) {
    readData(c, 'ISO', 2, ISO_LENGTH_BITS);
  } else if (type === VENDOR_PACKET) {
    c.summary('Vendor packet');
    c.rest(fields.data);
  } else {
    const message = `${hex(type)} is no packet type: 1 is a command, 2 ACL data, 3 SCO data, 4 an event and 5 ISO data.`;
    c.stop(rules.type, { offset: c.start, length: 1, actual: type, message });
  }
}

function readType(c: Cursor): number {
  const implied =
    c.context instanceof Monitored
      ? c.context.type
      : !isFramed(c) && c.stream === undefined && isBareEvent(c)
        ? PacketType.EVENT
        : undefined;
  if (implied === undefined) return c.u8(fields.type);
  c.computed(fields.type, implied);
  return implied;
}

export const hci = defineDissector({
  name: 'hci',
  title: 'Bluetooth HCI',
  fields: [fields, propertyFields],
  rules: [rules],
  on: { linktype: [187] },
  guess: {
    places: ['input'],
    firstByte: (byte) => (byte >= 1 && byte <= 5) || byte === 0x3e,
    score,
  },
  repeats: true,
  dissect(c) {
    c.littleEndian = true;
    // After a pasted packet, bytes that start no other are left over rather than a broken packet.
    if (c.guessed && c.start > 0 && packetSize(c, c.start) === 0) return c.trailing();
    const type = readType(c);
    if (type === PacketType.COMMAND || type === PacketType.EVENT) {
      c.route(type === PacketType.COMMAND ? '<' : '>');
    } else if (c.record.direction !== undefined) {
      c.route(c.record.direction === 'sent' ? '<' : '>');
    }
    readPacket(c, type);
  },
  finish: finishPieces,
});
