/** Compiled functions, whose constants have a framing of their own. */
import type { Cursor } from '../../plugin-api.js';
import { fields, Type } from './declarations.js';
import { readLength } from './vectors.js';

const WITH_ATTRIBUTES = [239, 240];
const SHARED_USE = 243;
const SHARED_DEFINITION = 244;
const CELLS = [Type.PAIRLIST, Type.CALL, ...WITH_ATTRIBUTES, SHARED_DEFINITION];

type ReadObject = () => unknown;

export function readBytecode(c: Cursor, readObject: ReadObject): void {
  readLength(c);
  readCode(c, readObject);
}

function readCode(c: Cursor, readObject: ReadObject): void {
  readObject();
  for (let count = readLength(c); count > 0; count--) {
    if (c.u32At(c.position) === Type.BYTECODE) {
      c.open(fields.object);
      c.u32(fields.constant_type);
      readCode(c, readObject);
      c.close('bytecode');
    } else readCells(c, readObject);
  }
}

/** A constant. Each cell of a call is followed by two more constants: its head and its tail. */
function readCells(c: Cursor, readObject: ReadObject): void {
  for (let pending = 1; pending > 0; pending--) {
    let type = c.u32(fields.constant_type);
    if (type === SHARED_USE) c.u32(fields.reference);
    else if (!CELLS.includes(type)) readObject();
    else {
      if (type === SHARED_DEFINITION) {
        c.u32(fields.reference);
        type = c.u32(fields.constant_type);
      }
      if (WITH_ATTRIBUTES.includes(type)) readObject();
      readObject();
      pending += 2;
    }
  }
}
