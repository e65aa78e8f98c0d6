/** Tells pasted HCI packets from other bytes. */
import { Confidence, type Cursor } from '../../../plugin-api.js';
import { commandCode } from './command-codes.js';
import { eventCode, subeventCode } from './event-codes.js';
import { LE_META } from './events.js';
import { commandName, eventName, PacketType } from './fields.js';

const { COMMAND, ACL, SCO, EVENT, ISO } = PacketType;
/** By packet type, with the type byte. The length ends each header. */
const HEADER_BYTES = [0, 4, 5, 4, 3, 5];
const MOST_PACKETS_TRIED = 64;
const ENOUGH_PACKETS = 3;

const u16At = (c: Cursor, at: number) => c.u8At(at) | (c.u8At(at + 1) << 8);

/** The size that the packet at `at` says it has, or 0 if no known header stands there. */
export function packetSize(c: Cursor, at: number): number {
  const type = c.u8At(at);
  if (type < COMMAND || type > ISO || at + HEADER_BYTES[type] > c.captured) return 0;
  if (type === COMMAND && commandName(u16At(c, at + 1)) === undefined) return 0;
  if (type === EVENT && eventName(c.u8At(at + 1)) === undefined) return 0;
  const header = HEADER_BYTES[type];
  return header + (type === ACL || type === ISO ? u16At(c, at + 3) : c.u8At(at + header - 1));
}

/** Whether an LE Meta event stands here with no type byte, as many firmware logs print it. */
export function isBareEvent(c: Cursor): boolean {
  const { start, available } = c;
  if (available < 3 || c.u8At(start) !== LE_META) return false;
  return c.u8At(start + 1) === available - 2 && subeventCode(c.u8At(start + 2)) !== undefined;
}

/** Whether the start of the first packet is telling, even if its length is wrong. */
function startsConvincingly(c: Cursor, size: number): boolean {
  const { start, available } = c;
  const type = c.u8At(start);
  if (type === ACL) return available >= 9 && u16At(c, start + 5) === size - 9;
  if (type === COMMAND) {
    const opcode = u16At(c, start + 1);
    const takes = commandCode(opcode)?.size;
    const sized = takes === size - 4 || takes === available - 4;
    return (sized && takes > 0) || opcode === 0x2008 || opcode === 0x2009 || opcode === 0x2037;
  }
  if (type !== EVENT || available < 6) return false;
  const code = c.u8At(start + 1);
  if (code === LE_META) return subeventCode(c.u8At(start + 3)) !== undefined;
  if (code === 0x0e) return commandCode(u16At(c, start + 4)) !== undefined;
  return eventCode(code)?.size === size - 3;
}

export function score(c: Cursor): number {
  if (isBareEvent(c)) return Confidence.PLAUSIBLE + 10;
  const first = packetSize(c, c.start);
  if (first === 0) return Confidence.NONE;
  let at = c.start;
  let packets = 0;
  for (; at < c.captured && packets < MOST_PACKETS_TRIED; packets++) {
    const size = packetSize(c, at);
    if (size === 0 || at + size > c.captured) break;
    at += size;
  }
  const addsUp = at === c.captured || packets === MOST_PACKETS_TRIED;
  const convincing = startsConvincingly(c, first);
  if (convincing && (addsUp || packets >= ENOUGH_PACKETS)) return Confidence.STRONG;
  // A data packet has no code to know it by.
  const type = c.u8At(c.start);
  if (addsUp && type !== ACL && type !== SCO && type !== ISO) return Confidence.PLAUSIBLE + 10;
  // An event's code is half as long as a command's, and excuses fewer bytes left over.
  const most = 2 * first + (type === EVENT ? 0 : 32);
  return convincing && c.length < most ? Confidence.PLAUSIBLE + 2 : Confidence.NONE;
}
