import { plural } from '../core/spelling.js';
import { align } from './align.js';
import { noteOnBytes } from './bytes.js';
import type { Node, Snapshot } from './snapshot.js';

/** A field that differs, or that only one side has. */
export interface Difference {
  readonly name: string;
  readonly a: Node | undefined;
  readonly b: Node | undefined;
  readonly note: string | undefined;
}

export interface Comparison {
  readonly differences: readonly Difference[];
  /** What is worth knowing of the two records as wholes. */
  readonly remark: string | undefined;
}

function sameOwnValue(a: Node, b: Node): boolean {
  if (a.value !== b.value) return false;
  return a.bytes === undefined || b.bytes === undefined || a.bytes.equals(b.bytes);
}

function likeness(a: Node, b: Node): number {
  if (a.name !== b.name) return 0;
  return 1 + Number(a.length === b.length) + Number(a.text === b.text && sameOwnValue(a, b));
}

class Comparer {
  readonly differences: Difference[] = [];

  /** What lies in these buffers is known to be the same, however it is divided among them. */
  constructor(
    private readonly settledInA: ReadonlySet<number>,
    private readonly settledInB: ReadonlySet<number>,
  ) {}

  lists(allOfA: readonly Node[], allOfB: readonly Node[]): void {
    const listA = allOfA.filter(({ buffer }) => !this.settledInA.has(buffer));
    const listB = allOfB.filter(({ buffer }) => !this.settledInB.has(buffer));
    const counted = new Set<string>();
    for (const [a, b] of align(listA, listB, likeness)) {
      if (a !== undefined && b !== undefined) {
        this.nodes(a, b);
        continue;
      }
      const { name } = a ?? b;
      const count = (list: readonly Node[]) => list.filter((node) => node.name === name).length;
      const [inA, inB] = counted.has(name) ? [0, 0] : [count(listA), count(listB)];
      counted.add(name);
      const note =
        inA > 0 && inB > 0 && inA !== inB
          ? `${inA} in the first input, ${inB} in the second`
          : undefined;
      this.differences.push({ name, a, b, note });
    }
  }

  private nodes(a: Node, b: Node): void {
    const before = this.differences.length;
    this.lists(a.children, b.children);
    if (this.differences.length > before || a.partial || b.partial || sameOwnValue(a, b)) return;
    this.differences.push({ name: a.name, a, b, note: noteOnBytes(a, b) });
  }
}

export function compare(a: Snapshot, b: Snapshot): Comparison {
  const [inA, inB] = [a.content, b.content];
  const sameContent = inA !== undefined && inA.digest === inB?.digest;
  const comparer = sameContent
    ? new Comparer(inA.buffers, inB.buffers)
    : new Comparer(new Set(), new Set());
  comparer.lists(a.nodes, b.nodes);
  const remark = sameContent
    ? `Both hold the same ${inA.kind} data (${plural(inA.length, 'byte')} compared).`
    : undefined;
  return { differences: comparer.differences, remark };
}
