import type { Check, DissectedRecord, Field } from '../../core/record.js';

/** More checks than this on one byte add nothing that a mark could show. */
const MOST_AT_ONE_OFFSET = 16;

/** Finds the field that each check is about: the one of its name, else the first on its bytes, else where they start. */
class Owners {
  readonly byCheck = new Map<Check, Field>();
  private readonly byOffset = new Map<number, Check[]>();
  /** A bit for each offset, modulo 32, that has a check: most fields need no look-up. */
  private offsetBits = 0;

  constructor(checks: readonly Check[]) {
    for (const check of checks) {
      if (check.offset === undefined) continue;
      this.offsetBits |= 1 << check.offset;
      const others = this.byOffset.get(check.offset);
      if (others === undefined) this.byOffset.set(check.offset, [check]);
      else if (others.length < MOST_AT_ONE_OFFSET) others.push(check);
    }
  }

  visit(fields: readonly Field[]): void {
    for (const field of fields) {
      if (field.fields !== undefined) this.visit(field.fields);
      if (
        this.offsetBits & (1 << field.offset) &&
        field.role !== 'layer' &&
        field.role !== 'claimed'
      )
        this.offer(field);
    }
  }

  private offer(field: Field): void {
    for (const check of this.byOffset.get(field.offset) ?? []) {
      if (check.buffer !== field.buffer) continue;
      const owner = this.byCheck.get(check);
      const length = field.length > 0 ? (check.length ?? 0) : -1;
      const fits =
        length === field.length &&
        (owner === undefined || (owner.length < length && owner.def.name !== check.rule.id));
      const starts = length > field.length && owner === undefined && check.status === 'fail';
      if (fits || starts || check.rule.id === field.def.name) this.byCheck.set(check, field);
    }
  }
}

/** The check that each field is marked with. One that did not pass goes before one that did. */
export function marksOf({ checks, fields }: DissectedRecord): Map<Field, Check> {
  const marks = new Map<Field, Check>();
  const owners = new Owners(checks);
  owners.visit(fields);
  owners.byCheck.forEach((field, check) => {
    if ((marks.get(field)?.status ?? 'pass') === 'pass') marks.set(field, check);
  });
  return marks;
}
