/** Builds HCI packets as the Core Specification, Vol 4, Part E, lays them out. */
import { bytes } from '../support/dissect.js';
import { le16 } from '../support/packets.js';

/** Flags, two services, the name "Lamp" and a TX power of -8 dBm. */
export const LAMP = bytes('020106 05030f180a18 05094c616d70 020af8');
export const IBEACON = bytes('020106 1aff4c000215 00112233445566778899aabbccddeeff 0001 0201 c5');

const counted = (...parts) => bytes([bytes(...parts).length], ...parts);

export const structure = (type, ...value) => counted([type], ...value);
export const command = (opcode, ...parameters) => bytes('01', le16(opcode), counted(...parameters));
export const event = (code, ...parameters) => bytes('04', [code], counted(...parameters));
export const complete = (opcode, status, ...rest) =>
  event(0x0e, '01', le16(opcode), [status], ...rest);

export const padded = (...parts) => Buffer.concat([bytes(...parts)], 32);
export const extendedData = (operation, data) =>
  command(0x2037, '00', [operation], '01', counted(data));

export const legacyReport = (data, rssi = 'c4') => bytes('00 01 0100000000c0', counted(data), rssi);

export function extendedReport(data, { status = 0, sid = 0, device = 1 } = {}) {
  const fixed = bytes([status << 5, 0, 1, device], '00000000c0 0101', [sid], '7f c4 0000 00');
  return event(0x3e, '0d01', fixed, '000000000000', counted(data));
}
