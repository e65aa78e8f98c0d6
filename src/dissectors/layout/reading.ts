import { plural, type Cursor, type FieldDef } from '../../plugin-api.js';
import { checkArray, checkEnum, checkNumber, evaluate, type Patch } from './checks.js';
import { checkChecksum, storedChecksum } from './checksum.js';
import type { Layout } from './compile.js';
import type { Expression } from './language/expression.js';
import { endOf, startOf, type ArrayType, type Member, type Scalar } from './language/types.js';
import { isString, type Node } from './nodes.js';
import { rules } from './rules.js';
import { readBits, readCString, readScalar, readString } from './values.js';

/** The bytes that the members after this one take, or nothing if the data decides. */
function bytesAfter({ parent, member }: Node): number | undefined {
  if (parent === undefined) return 0;
  if (!('members' in parent.type) || member === undefined) return undefined;
  const { members } = parent.type;
  const bits = endOf(members.slice(members.indexOf(member) + 1), 0);
  const outer = bytesAfter(parent);
  return bits === undefined || outer === undefined ? undefined : Math.ceil(bits / 8) + outer;
}

/** One message being read. */
export class Reading {
  /** Whether a constant has been met, which makes it likely that a message does start here. */
  metConstant = false;
  private readonly patches: Patch[] = [];
  /** Checksums that wait for the members that they cover, each with where it stands. */
  private waiting: (readonly [Node, number])[] = [];

  constructor(
    private readonly c: Cursor,
    private readonly layout: Layout,
    private readonly checksChecksums = true,
  ) {}

  message(): void {
    this.members(this.layout.root);
  }

  private members(node: Node): void {
    const { c } = this;
    const { type } = node;
    const start = c.position;
    let reached = 0;
    for (const child of node.children) {
      const member = child.member as Member;
      const bit = type.kind === 'union' ? 0 : startOf(member, reached);
      this.padTo(start + Math.ceil(reached / 8), start + Math.floor(bit / 8));
      if (member.bits === undefined) {
        c.seek(start + bit / 8);
        this.read(child, child.def);
      } else {
        this.bitField(child, start * 8 + bit, member.bits);
      }
      const end = member.bits === undefined ? (c.position - start) * 8 : bit + member.bits;
      reached = Math.max(reached, end);
    }
    c.seek(start + Math.ceil(reached / 8));
    this.padTo(c.position, start + (type.size ?? 0));
    if (this.waiting.length > 0) this.checkWaiting(node);
  }

  private padTo(from: number, to: number): void {
    if (to <= from) return;
    this.c.seek(from);
    this.c.bytes(this.layout.padding, to - from);
  }

  private bitField(node: Node, bit: number, count: number): void {
    if (count === 0) return;
    const { c } = this;
    c.littleEndian = node.littleEndian;
    readBits(c, node, bit, count, node.member?.name ? node.def : this.layout.padding);
    node.start = Math.floor(bit / 8);
    node.end = Math.ceil((bit + count) / 8);
    c.seek(node.end);
    this.check(node, bit % 8);
  }

  private read(node: Node, def: FieldDef): void {
    const { c } = this;
    const { type } = node;
    c.littleEndian = node.littleEndian;
    node.start = c.position;
    if (type.kind === 'array') {
      this.array(node, type, def);
    } else if ('members' in type) {
      const anonymous = node.member !== undefined && node.member.name === undefined;
      if (!anonymous) c.open(def);
      this.members(node);
      if (!anonymous) c.close();
    } else if (type.kind === 'checksum') {
      const stored = storedChecksum(c, c.position, type);
      if (stored === undefined) c.bytes(def, type.size);
      else c.take(def, type.size, stored);
      if (type.asText && stored !== undefined) c.show(() => `0x${stored.toString(16)}`);
    } else if (type.kind === 'cstring') {
      readCString(c, node, def);
    } else if (type.kind !== 'unusable') {
      readScalar(c, node, type, def);
    }
    node.end = c.position;
    this.check(node, 0);
  }

  private check(node: Node, bit: number): void {
    const { c, patches } = this;
    const { type } = node;
    const constant = node.member?.constant;
    if (constant !== undefined) {
      this.metConstant = true;
      if ('evaluate' in constant) checkNumber(c, node, constant, bit, patches);
      else checkArray(c, node, constant, patches);
    } else if (type.kind === 'checksum' && this.checksChecksums) {
      if (node.checkedAfter === undefined) checkChecksum(c, node, type, patches);
      else this.waiting.push([node, node.start]);
    } else if ((type.kind === 'unsigned' || type.kind === 'signed') && type.names) {
      checkEnum(c, node, type.names);
    }
  }

  private checkWaiting(ended: Node): void {
    if (!ended.endsRanges) return;
    const due = this.waiting.filter(([node]) => node.checkedAfter === ended);
    this.waiting = this.waiting.filter(([node]) => node.checkedAfter !== ended);
    for (const [node, start] of due) {
      node.start = start;
      if (node.type.kind === 'checksum') checkChecksum(this.c, node, node.type, this.patches);
    }
  }

  private array(node: Node, { element, count: size }: ArrayType, def: FieldDef): void {
    const { c } = this;
    const [child] = node.children;
    const end = size === undefined ? c.end - (bytesAfter(node) ?? 0) : Infinity;
    let count = typeof size === 'object' ? this.countOf(node, size) : (size ?? Infinity);
    if (size === undefined && element.size) {
      count = Math.max(0, Math.floor((end - c.position) / element.size));
    }
    if (isString(element)) {
      const { kind, size: unit } = element as Scalar;
      c.littleEndian = child.littleEndian;
      return readString(c, node, kind, unit, count * unit, def);
    }
    const grouped = node.member === undefined;
    if (grouped) c.open(def);
    for (let i = 0, at = -1; i < count && c.position < end && c.position > at; i++) {
      at = c.position;
      this.read(child, count === 1 ? child.def : child.defAt(i));
    }
    if (grouped) c.close();
  }

  /** The number of elements that an expression gives, once it is known to be possible. */
  private countOf(node: Node, expression: Expression): number {
    const { c } = this;
    const count = evaluate(node, expression);
    if (count === undefined) this.blame(node, 'has no size that can be worked out');
    if (count < 0n) this.blame(node, `would have ${count} elements`);
    const { size } = node.children[0].type;
    const after = size === undefined ? undefined : bytesAfter(node);
    const length = Math.min(Number(count) * (size ?? 0), Number.MAX_SAFE_INTEGER / 2);
    const needed = length + (after ?? 0);
    if (needed <= c.remaining) return Number(count);
    if (c.enclosed && c.shortage === undefined) {
      const room = Math.max(0, c.remaining - (after ?? 0));
      this.blame(node, `would take ${plural(length, 'byte')}, but the packet leaves it ${room}`);
    }
    if (after === undefined || !this.isTight(node)) c.need(length);
    else c.limit(c.position + needed - c.start);
    return Number(count);
  }

  /** Whether no padding can follow, so that the end of the message is known exactly. */
  private isTight({ parent }: Node): boolean {
    return parent === undefined || (parent.type.align === 1 && this.isTight(parent));
  }

  private blame(array: Node, problem: string): never {
    const causes = [...new Set(array.links.values())];
    const values = causes.map(({ name, value }) => `${name} is ${value}`).join(' and ');
    const { start: offset, end, value: actual } = causes[0];
    const message = `${values}, so ${array.name} ${problem}.`;
    this.c.stop(rules.length, { offset, length: end - offset, actual, message });
  }
}
