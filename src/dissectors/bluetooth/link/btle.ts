/** The LE link layer: an access address, a PDU and its CRC. */
import { Confidence, defineDissector, plural, type Cursor } from '../../../plugin-api.js';
import { finishPieces } from '../pieces.js';
import { readAdvertising, type Pdu } from './advertising.js';
import { ADVERTISING_ADDRESS, CRC_BYTES, expectedCrc, isDamaged, linkOf, readCrc } from './crc.js';
import { CONTROL_NAMES, fields, Reception, rules } from './declarations.js';

const ADVERTISING_HEADER = [
  fields.pdu_type,
  fields.channel_selection,
  fields.tx_random,
  fields.rx_random,
];
const DATA_HEADER = [fields.llid, fields.nesn, fields.sn, fields.more_data, fields.has_cte];
const HAS_CTE = 0x20;
const CONTROL = 3;
const START_ENCRYPTION = 0x05;
const NOTHING_KNOWN = new Reception();

const describeData = (length: number) =>
  length === 0 ? 'Empty PDU' : `Data PDU, ${plural(length, 'byte')}`;
const describeControl = (opcode: number) =>
  opcode < CONTROL_NAMES.length ? `LL_${CONTROL_NAMES[opcode]}` : 'Control PDU';

function readConnected(c: Cursor, pdu: Pdu): void {
  const link = linkOf(c, pdu.accessAddress);
  c.summary(describeData, c.length);
  if (pdu.type !== CONTROL || c.length === 0) return;
  if (link?.encrypted && !pdu.reception.decrypted) return c.summary('Encrypted control PDU');
  const opcode = c.u8(fields.control_opcode);
  c.summary(describeControl, opcode);
  if (opcode === START_ENCRYPTION && link !== undefined && !pdu.damaged) link.encrypted = true;
}

function payloadReader(read: (c: Cursor, pdu: Pdu) => void) {
  return (c: Cursor, pdu: Pdu) => {
    read(c, pdu);
    c.rest(fields.data);
  };
}

const readAdvertisingPayload = payloadReader(readAdvertising);
const readDataPayload = payloadReader(readConnected);

/** Whether the packet has room for a payload of `declared` bytes, with or without a CRC. */
function fitsPacket(c: Cursor, declared: number, reception: Reception): boolean {
  const { remaining } = c;
  if (!c.enclosed || declared === remaining || declared === remaining - CRC_BYTES) return true;
  // Some sniffers take the MIC off a packet that they decrypted, and leave its length.
  return reception.decrypted && declared > remaining - CRC_BYTES;
}

function reportLength(c: Cursor, offset: number, declared: number, reception: Reception): void {
  const expected = Math.max(0, c.remaining - CRC_BYTES);
  const noise = reception.crcGood === false ? ' The sniffer found the packet damaged.' : '';
  const message = `The length is ${declared}, but the packet has ${plural(expected, 'byte')} between the header and the CRC.${noise}`;
  c.fail(rules.length, { offset, length: 1, actual: declared, expected, message });
}

function dissect(c: Cursor): void {
  c.littleEndian = true;
  const reception = c.context instanceof Reception ? c.context : NOTHING_KNOWN;
  const accessAddress = c.u32(fields.access_address);
  if (reception.coded) c.u8(fields.coding);
  const link = linkOf(c, accessAddress);
  const advertising = link?.advertising ?? reception.advertising;
  const start = c.position;
  const header = c.bitfields(1, advertising ? ADVERTISING_HEADER : DATA_HEADER);
  const declared = c.u8(fields.length);
  if (!advertising && header & HAS_CTE && c.remaining > CRC_BYTES) c.u8(fields.cte_info);

  const fits = fitsPacket(c, declared, reception);
  if (!fits) reportLength(c, start + 1, declared, reception);
  const exact = fits && (!c.enclosed || declared === c.remaining);
  const length = exact ? declared : Math.max(0, c.remaining - CRC_BYTES);
  const end = c.position + length;
  if (end !== c.end && !c.enclosed) c.limit(end + CRC_BYTES - c.start);

  const expected = fits ? expectedCrc(c, start, end, link) : undefined;
  const damaged = !fits || isDamaged(c, end, expected, reception);
  const pdu = { type: header & (advertising ? 0x0f : 0x03), accessAddress, reception, damaged };
  c.section(fields.payload, length, advertising ? readAdvertisingPayload : readDataPayload, pdu);
  if (fits) readCrc(c, expected, reception);
  else c.rest(fields.data);
}

export const btle = defineDissector({
  name: 'btle',
  title: 'Bluetooth LE link layer',
  fields: [fields],
  rules: [rules],
  on: { linktype: [251] },
  guess: {
    places: ['input'],
    firstByte: (byte) => byte === (ADVERTISING_ADDRESS & 0xff),
    score: (c) => (c.hasText(c.start, '\xd6\xbe\x89\x8e') ? Confidence.STRONG : Confidence.NONE),
  },
  dissect,
  finish: finishPieces,
});
