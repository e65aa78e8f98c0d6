/** SocketCAN's error frames: the id's bits are classes of error, and the data gives details. */
import { defineFields, hex, type Cursor } from '../../plugin-api.js';
import { fields, ID_MASK } from './fields.js';
import { rules } from './rules.js';

const CLASSES = [
  'transmit timeout',
  'lost arbitration',
  'controller problem',
  'protocol violation',
  'transceiver fault',
  'no acknowledgement',
  'bus off',
  'bus error',
  'controller restarted',
  'error counters',
];
const CONTROLLER = [
  'receive overflow',
  'transmit overflow',
  'receive warning level',
  'transmit warning level',
  'receive error passive',
  'transmit error passive',
  'error active again',
];
const VIOLATIONS = [
  'bit error',
  'form error',
  'stuffing error',
  'cannot send a dominant bit',
  'cannot send a recessive bit',
  'bus overload',
  'active error flag',
  'while transmitting',
];
const LOCATIONS: Readonly<Record<number, string>> = {
  0x02: 'id bits 28 to 21',
  0x03: 'start of frame',
  0x04: 'SRR bit',
  0x05: 'IDE bit',
  0x06: 'id bits 20 to 18',
  0x07: 'id bits 17 to 13',
  0x08: 'CRC',
  0x09: 'reserved bit 0',
  0x0a: 'data',
  0x0b: 'DLC',
  0x0c: 'RTR bit',
  0x0d: 'reserved bit 1',
  0x0e: 'id bits 4 to 0',
  0x0f: 'id bits 12 to 5',
  0x12: 'intermission',
  0x18: 'CRC delimiter',
  0x19: 'ACK slot',
  0x1a: 'end of frame',
  0x1b: 'ACK delimiter',
};
const WIRE_FAULTS: Readonly<Record<number, string>> = {
  4: 'not connected',
  5: 'shorted to the battery',
  6: 'shorted to VCC',
  7: 'shorted to ground',
  8: 'shorted to the other wire',
};
const NO_ACK = 0x20;
const BUS_OFF = 0x40;

function bitWords(value: number, words: readonly string[]): string {
  return words.filter((_, bit) => value & (1 << bit)).join(', ');
}

function wireWords(value: number): string {
  const wires = { CAN_H: WIRE_FAULTS[value & 15], CAN_L: WIRE_FAULTS[value >> 4] };
  return Object.entries(wires)
    .flatMap(([wire, fault]) => (fault ? [`${wire} ${fault}`] : []))
    .join(', ');
}

function worded(describe: (value: number) => string) {
  return (value: number) => (describe(value) ? `${describe(value)} (${hex(value)})` : hex(value));
}

export const errorFields = defineFields('can.err', {
  class: { label: 'Error class', mask: ID_MASK, display: worded((v) => bitWords(v, CLASSES)) },
  arbitration: 'Lost at bit',
  controller: { label: 'Controller', display: worded((value) => bitWords(value, CONTROLLER)) },
  violation: { label: 'Violation', display: worded((value) => bitWords(value, VIOLATIONS)) },
  location: { label: 'Location', display: 'hex', names: LOCATIONS },
  transceiver: { label: 'Transceiver', display: worded(wireWords) },
  reserved: 'Reserved',
  tx_errors: 'Transmit errors',
  rx_errors: 'Receive errors',
});

function describe(classes: number, data: Uint8Array): string {
  const [bit = 0, controller = 0, violation = 0, location = 0, wires = 0, , sent, received] = data;
  const place = LOCATIONS[location] && `in the ${LOCATIONS[location]}`;
  const details: Record<number, string> = {
    1: bit > 0 ? `at bit ${bit}` : '',
    2: bitWords(controller, CONTROLLER),
    3: [bitWords(violation, VIOLATIONS), place].filter(Boolean).join(', '),
    4: wireWords(wires),
    9: received === undefined ? '' : `transmit ${sent}, receive ${received}`,
  };
  const words = CLASSES.map((name, i) => (details[i] ? `${name} (${details[i]})` : name));
  return bitWords(classes, words) || 'unspecified error';
}

function advice(classes: number): string {
  if (classes & BUS_OFF)
    return ' It sends nothing until restarted. Check bit rate and termination.';
  return classes & NO_ACK ? ' No other node is listening at this bit rate.' : '';
}

export function readErrorData(c: Cursor, word: number, length: number): void {
  const what = describe(word, c.slice(c.position, length));
  c.summary(`CAN error frame: ${what}`);
  c.fail(rules.error, {
    offset: c.start,
    length: 4,
    actual: word & ID_MASK,
    message: `The controller reports: ${what}.${advice(word)}`,
  });
  if (length !== 8) return c.bytes(fields.data, length);
  const data = c.slice(c.position, length);
  c.open(fields.data);
  for (const field of Object.values(errorFields).slice(1)) c.u8(field);
  c.close(data);
}
