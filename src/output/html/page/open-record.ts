import type { FieldExtras, FieldRow, PageRecord, Span } from '../data.js';
import type { Store } from './store.js';

export interface FieldNode extends Span, Omit<FieldExtras, 'buffer' | 'closed'> {
  readonly name: string;
  readonly label: string;
  readonly value: string;
  readonly depth: number;
  readonly parent: FieldNode | undefined;
  readonly children: FieldNode[];
  /** The colour of its bytes. */
  hue: number;
  closed: boolean;
}

/** The record on show, with its fields as a tree. */
export class OpenRecord {
  /** Each field comes before those inside it. */
  readonly fields: FieldNode[] = [];
  readonly roots: FieldNode[] = [];

  constructor(
    readonly record: PageRecord,
    private readonly store: Store,
  ) {
    for (const row of record.fields) this.add(row);
    this.colour();
  }

  /** The fields that have a byte in the span, and so the candidates for `innermost`. */
  within({ buffer, offset, length }: Span): FieldNode[] {
    return this.fields.filter(
      (field) =>
        field.buffer === buffer &&
        Math.max(field.offset, offset) < Math.min(field.offset + field.length, offset + length),
    );
  }

  /** The fields that name a byte most closely: several where they share its bits. */
  innermost(buffer: number, offset: number, among?: FieldNode[]): FieldNode[] {
    const around = (among ?? this.within({ buffer, offset, length: 1 })).filter(
      (field) => offset >= field.offset && offset < field.offset + field.length,
    );
    const leaves = around.filter((field) => field.children.length === 0);
    return leaves.length > 0 ? leaves : around.slice(-1);
  }

  private add([nameNumber, depth, offset, length, value, extras]: FieldRow): void {
    const [name, label] = this.store.names[nameNumber];
    let parent = this.fields.at(-1);
    while (parent !== undefined && parent.depth >= depth) parent = parent.parent;
    const plain = { buffer: -1, closed: false, hue: 0, children: [] };
    const field = { ...plain, ...extras, name, label, value, depth, offset, length, parent };
    (parent?.children ?? this.roots).push(field);
    this.fields.push(field);
  }

  /** A colour for each layer or, where there is only one, for each group in it. Red is for errors. */
  private colour(): void {
    const hues = [215, 150, 268, 42, 186, 312, 88];
    const byGroup = this.fields.filter(({ layer }) => layer).length < 2;
    let used = 0;
    for (const field of this.fields) {
      const isGroup = byGroup && field.children.length > 0 && !field.closed;
      field.hue =
        field.layer || isGroup ? hues[used++ % hues.length] : (field.parent?.hue ?? hues[0]);
    }
  }
}
