/** Turns declared types into the tree that is read: each member with its field and its links. */
import { defineField, didYouMean, type FieldDef, type FieldSpec } from '../../plugin-api.js';
import { constantValue, type Expression, type Reference } from './language/expression.js';
import { DEEPEST_NESTING, LayoutError, type Token } from './language/tokens.js';
import type { Composite, Member, Type } from './language/types.js';

const MOST_NODES = 100_000;
const LABELLED_ELEMENTS = 256;

/** A member, or the element of an array, at one place in the message. */
export class Node {
  /** The members of a struct or union, or the one element of an array. */
  readonly children: Node[] = [];
  /** The members that its expressions name. */
  readonly links = new Map<Reference, Node>();
  readonly def: FieldDef;
  /** An expression uses its value, so a fault in it ends the message. */
  used = false;
  /** For a checksum: the struct at whose end it is checked, when its range reaches that far. */
  checkedAfter: Node | undefined = undefined;
  /** Some checksum is checked at its end. */
  endsRanges = false;
  /** Where it was last read, and the integer that it held. */
  start = 0;
  end = 0;
  value: number | bigint = 0;
  private readonly elementDefs: FieldDef[] = [];

  constructor(
    readonly type: Type,
    /** Absent for an element and for the message itself. */
    readonly member: Member | undefined,
    readonly parent: Node | undefined,
    readonly littleEndian: boolean,
    field: string,
    private readonly spec: FieldSpec,
  ) {
    this.def = defineField(field, spec);
  }

  get name(): string {
    return this.spec.label;
  }

  /** Only one member of a union means anything, so what the others hold is no fault. */
  get inUnion(): boolean {
    return this.parent !== undefined && (this.parent.type.kind === 'union' || this.parent.inUnion);
  }

  /** The same field, labelled as one element of an array. */
  defAt(index: number): FieldDef {
    if (index >= LABELLED_ELEMENTS) return this.def;
    const label = `${this.name}[${index}]`;
    return (this.elementDefs[index] ??= defineField(this.def.name, { ...this.spec, label }));
  }

  /** Its named members so far, with those of its anonymous structs and unions. */
  named(): Node[] {
    if (this.type.kind === 'array') return [];
    return this.children.flatMap((child) => (child.member?.name ? child : child.named()));
  }

  *walk(): Generator<Node> {
    yield this;
    for (const child of this.children) yield* child.walk();
  }
}

export interface Naming {
  /** What the names of the fields start with. */
  readonly prefix: string;
  /** Labels and units by member. With these, a field's name leaves out the structs around it. */
  readonly specs?: Readonly<Record<string, FieldSpec>>;
}

/** An array of these is one value: bytes, text or a number. */
export function isString(element: Type): boolean {
  if (element.kind === 'unsigned') return element.size === 1 && element.names === undefined;
  return element.kind === 'char' || element.kind === 'wide' || element.kind === 'bcd';
}

function holdsInteger({ type }: Node): boolean {
  if (type.kind === 'array') return type.element.kind === 'bcd';
  return /^(unsigned|signed|bool|char|bcd)$/.test(type.kind);
}

function find({ path }: Reference, from: Node): Node | undefined {
  const inside = (node: Node | undefined, name: string) =>
    node?.named().findLast((child) => child.member?.name === name);
  for (let scope = from.parent; scope !== undefined; scope = scope.parent) {
    if (inside(scope, path[0]) !== undefined) return path.reduce(inside, scope);
  }
  return undefined;
}

function resolve(reference: Reference, from: Node, kind: string): Node {
  const found = find(reference, from);
  if (found !== undefined) return found;
  const name = reference.path.join('.');
  const known = (from.parent?.named() ?? []).flatMap((node) => [
    node.name,
    ...node.named().map((inner) => `${node.name}.${inner.name}`),
  ]);
  const hint = didYouMean(name, known);
  throw new LayoutError(reference.token, `no ${kind} or constant is named "${name}".${hint}`);
}

function linkValues(node: Node, expressions: readonly (Expression | number | undefined)[]): void {
  for (const expression of expressions) {
    for (const reference of typeof expression === 'object' ? expression.references : []) {
      const target = resolve(reference, node, 'earlier member');
      if (!holdsInteger(target)) {
        throw new LayoutError(reference.token, `"${target.name}" is not an integer.`);
      }
      target.used = true;
      node.links.set(reference, target);
    }
  }
}

function checkConstant({ type, member }: Node): void {
  if (member?.constant === undefined) return;
  const { constant, token, name } = member;
  const element = type.kind === 'array' ? type.element : type;
  const most = type.kind !== 'array' ? 0 : typeof type.count === 'number' ? type.count : Infinity;
  let problem: string | undefined;
  if (!/^(unsigned|signed|bool|char|wide)$/.test(element.kind)) {
    problem = 'cannot have a constant: only integers, characters and arrays of them can';
  } else if (!Array.isArray(constant)) {
    if (type.kind === 'array') problem = 'is an array. Write its constant as {1, 2} or "text"';
  } else if (constant.length > most || type.kind !== 'array') {
    problem = `has no room for these ${constant.length} values`;
  }
  if (problem !== undefined) throw new LayoutError(token, `"${name}" ${problem}.`);
}

/** A range may name later members, so it is linked once all of them are known. */
function linkRange(node: Node, order: ReadonlyMap<Node, number>, root: Node): void {
  if (node.type.kind !== 'checksum') return;
  for (const bound of [node.type.from, node.type.to]) {
    if (bound === undefined) continue;
    const [reference] = bound.references;
    if (reference === undefined) {
      constantValue(bound);
      if (bound === node.type.to) node.checkedAfter = root;
      continue;
    }
    if (!bound.isName) {
      throw new LayoutError(bound.token, 'a range ends at a member or at a constant offset.');
    }
    const target = resolve(reference, node, 'member');
    node.links.set(reference, target);
    if ((order.get(target) ?? 0) > (order.get(node) ?? 0) || contains(target, node)) {
      let scope = node.checkedAfter ?? node.parent ?? root;
      while (!contains(scope, target)) scope = scope.parent ?? root;
      node.checkedAfter = scope;
    }
  }
}

function contains(outer: Node, inner: Node | undefined): boolean {
  return inner !== undefined && (inner === outer || contains(outer, inner.parent));
}

class Builder {
  private count = 0;

  constructor(private readonly naming: Naming) {}

  fill(node: Node, token: Token, depth: number): Node {
    const { type, member } = node;
    if (type.kind === 'unusable') throw type.error();
    if (++this.count > MOST_NODES || depth > DEEPEST_NESTING) {
      const limits = `100,000 members, nested at most ${DEEPEST_NESTING} deep`;
      throw new LayoutError(token, `a layout has at most ${limits}.`);
    }
    checkConstant(node);
    linkValues(node, [member?.constant, type.kind === 'array' ? type.count : undefined].flat());
    if (type.kind === 'array') {
      node.children.push(this.fill(this.child(node, type.element, undefined), token, depth + 1));
    } else if ('members' in type) {
      this.fillMembers(node, type, depth);
    }
    return node;
  }

  private fillMembers(node: Node, { kind, members }: Composite, depth: number): void {
    const seen = new Set<string | undefined>();
    for (const member of members) {
      const { token, name, type } = member;
      if (name !== undefined && seen.has(name)) {
        throw new LayoutError(token, `two members are named "${name}". Rename one.`);
      }
      seen.add(name);
      node.children.push(this.fill(this.child(node, type, member), token, depth + 1));
      if (kind === 'union' && type.size === undefined) {
        throw new LayoutError(token, 'each member of a union must have a fixed size.');
      }
    }
  }

  private child(parent: Node, type: Type, member: Member | undefined): Node {
    const { prefix, specs } = this.naming;
    const name = member?.name;
    const field = name ? `${specs ? prefix : parent.def.name}.${name}` : parent.def.name;
    const isHex = member?.constant !== undefined || type.kind === 'checksum';
    const spec: FieldSpec = {
      label: name ?? parent.name,
      names: 'names' in type && !('members' in type) ? type.names : undefined,
      display: isHex && type.kind !== 'signed' ? 'hex' : undefined,
      ...specs?.[field.slice(prefix.length + 1)],
    };
    return new Node(type, member, parent, type.littleEndian ?? parent.littleEndian, field, spec);
  }
}

export function buildNodes(
  type: Composite,
  littleEndian: boolean,
  naming: Naming,
  at: Token,
): Node {
  const order = type.littleEndian ?? littleEndian;
  const root = new Node(type, undefined, undefined, order, naming.prefix, { label: 'message' });
  new Builder(naming).fill(root, at, 0);
  const places = new Map([...root.walk()].map((node, i) => [node, i]));
  for (const node of places.keys()) {
    linkRange(node, places, root);
    if (node.checkedAfter !== undefined) node.checkedAfter.endsRanges = true;
  }
  return root;
}
