/** The objects of a BLF file that hold CAN frames. */
import { busErrorOfEcc, fdLengthOf, LARGEST_ID, type Frame } from './frame.js';

/** An object's body: what follows its header. */
export interface Body {
  readonly view: DataView;
  readonly at: number;
  readonly size: number;
}

interface ObjectType {
  /** The fewest bytes that its body can have. */
  readonly size: number;
  read(frame: Frame, body: Body): void;
}

const HEADER_BYTES = 32;
const SENT = 0x01;
const REMOTE = 0x80;

function begin(frame: Frame, channel: number, id: number, sent: boolean): void {
  frame.begin(id & LARGEST_ID, id > LARGEST_ID);
  frame.record.channel = String(channel);
  frame.record.direction = sent ? 'sent' : 'received';
}

/** Some loggers leave out the zeros at the end of the data. */
function addData(frame: Frame, { view, at, size }: Body, start: number, count: number): void {
  for (let i = start; i < start + count; i++) frame.add(i < size ? view.getUint8(at + i) : 0);
}

function classic(frame: Frame, body: Body, start: number, dlc: number, remote: boolean): void {
  frame.setDlc(dlc & 15);
  if (remote) frame.markRemote();
  else addData(frame, body, start, Math.min(dlc & 15, 8));
}

function fd(frame: Frame, body: Body, start: number, dlc: number, valid: number): void {
  const length = fdLengthOf(dlc);
  frame.setLength(length);
  addData(frame, { ...body, size: Math.min(body.size, start + valid) }, start, length);
}

function message(frame: Frame, body: Body): void {
  const { view, at } = body;
  const flags = view.getUint8(at + 2);
  begin(frame, view.getUint16(at, true), view.getUint32(at + 4, true), (flags & SENT) !== 0);
  classic(frame, body, 8, view.getUint8(at + 3), (flags & REMOTE) !== 0);
}

function fdMessage(frame: Frame, body: Body): void {
  const { view, at } = body;
  const [flags, dlc, fdFlags, valid] = [2, 3, 13, 14].map((i) => view.getUint8(at + i));
  begin(frame, view.getUint16(at, true), view.getUint32(at + 4, true), (flags & SENT) !== 0);
  if (!(fdFlags & 1)) return classic(frame, body, 20, dlc, (flags & REMOTE) !== 0);
  frame.markFd((fdFlags & 2) !== 0, (fdFlags & 4) !== 0);
  fd(frame, body, 20, dlc, valid);
}

function fdMessage64(frame: Frame, body: Body): void {
  const { view, at } = body;
  const [channel, dlc, valid, sent, extra] = [0, 1, 2, 34, 35].map((i) => view.getUint8(at + i));
  const flags = view.getUint32(at + 12, true);
  begin(frame, channel, view.getUint32(at + 4, true), sent !== 0);
  if (!(flags & 0x1000)) return classic(frame, body, 40, dlc, (flags & 0x10) !== 0);
  frame.markFd((flags & 0x2000) !== 0, (flags & 0x4000) !== 0);
  // Bit timings may follow the data, at an offset from the start of the object.
  const size = extra > HEADER_BYTES ? Math.min(body.size, extra - HEADER_BYTES) : body.size;
  fd(frame, { view, at, size }, 40, dlc, valid);
}

function error(frame: Frame, channel: number, ecc?: number): void {
  frame.busError(ecc === undefined ? undefined : busErrorOfEcc(ecc));
  frame.record.channel = String(channel);
  frame.record.direction = undefined;
}

function detailedError(frame: Frame, { view, at }: Body): void {
  const hasEcc = view.getUint32(at + 4, true) & 1;
  error(frame, view.getUint16(at, true), hasEcc ? view.getUint8(at + 8) : undefined);
}

export const FRAME_OBJECTS: Readonly<Record<number, ObjectType | undefined>> = {
  1: { size: 16, read: message },
  2: { size: 2, read: (frame, { view, at }) => error(frame, view.getUint16(at, true)) },
  73: { size: 9, read: detailedError },
  86: { size: 16, read: message },
  100: { size: 20, read: fdMessage },
  101: { size: 40, read: fdMessage64 },
  104: { size: 1, read: (frame, { view, at }) => error(frame, view.getUint8(at)) },
};
