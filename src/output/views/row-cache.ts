import type { FieldDef, Value } from '../../core/declarations.js';
import { OWN_BYTES, type DissectedRecord, type Field } from '../../core/record.js';
import { Encoded, type TextBuffer } from '../text-buffer.js';

const SLOT_BITS = 10;
const LONGEST_FIELD = 6;

/** All that decides how a short field's row reads, and that row. */
class Slot {
  def: FieldDef | undefined = undefined;
  offset = 0;
  shape = 0;
  low = 0;
  high = 0;
  value: Value | undefined = undefined;
  display: string | undefined = undefined;
  readonly row = new Encoded('');
}

/** Most rows of a capture repeat earlier ones to the letter, and copying beats laying them out. */
export class RowCache {
  private slots = new Array<Slot | undefined>(1 << SLOT_BITS);

  constructor(private readonly out: TextBuffer) {}

  clear(): void {
    this.slots = new Array<Slot | undefined>(1 << SLOT_BITS);
  }

  /**
   * Writes the field's row if it is known, and returns true. Otherwise returns where to keep it,
   * or false if it is not worth keeping. `style` is whatever else, below 256, shapes the row.
   */
  replay({ input, masks }: DissectedRecord, field: Field, style: number): Encoded | boolean {
    const { def, offset, length, bits, value, display } = field;
    const inPlace = field.buffer === OWN_BYTES && input.file === undefined && masks.length === 0;
    if (!inPlace || length > LONGEST_FIELD || typeof value === 'object') return false;
    let low = 0;
    let high = 0;
    for (let i = 0; i < length; i++) {
      high = (high << 8) | (low >>> 24);
      low = (low << 8) | input.bytes[input.start + offset + i];
    }
    const place =
      bits === undefined
        ? 0
        : (bits.first << 8) | (bits.count << 1) | (bits.order === 'lsb' ? 1 : 0);
    const shape = (place << 11) | (length << 8) | style;
    const mixed =
      Math.imul(low ^ (high << 9), 0x85ebca6b) +
      Math.imul(shape + (offset << 19), 0xc2b2ae35) +
      def.name.length;
    const slot = (this.slots[Math.imul(mixed, 0x9e3779b1) >>> (32 - SLOT_BITS)] ??= new Slot());
    const sameBytes =
      slot.low === low && slot.high === high && slot.offset === offset && slot.shape === shape;
    if (sameBytes && slot.def === def && slot.value === value && slot.display === display) {
      // A row is kept only once it has come twice, since most that come once never do again.
      if (slot.row.length === 0) return slot.row;
      this.out.encoded(slot.row);
      return true;
    }
    slot.def = def;
    slot.offset = offset;
    slot.shape = shape;
    slot.low = low;
    slot.high = high;
    slot.value = value;
    slot.display = display;
    slot.row.length = 0;
    return false;
  }
}
