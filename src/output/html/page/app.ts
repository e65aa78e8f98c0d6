import type { PageFinding, PageRecord, Span } from '../data.js';
import type { ByteGrid } from './byte-grid.js';
import type { FieldTree } from './field-tree.js';
import type { FindingList } from './finding-list.js';
import type { Kit } from './kit.js';
import type { FieldNode, OpenRecord } from './open-record.js';
import type { Overview } from './overview.js';
import type { RecordList } from './record-list.js';
import type { Search } from './search.js';
import type { Store } from './store.js';
import type { VirtualList } from './virtual-list.js';

/** The other classes of the script, which cannot import each other (see `document.ts`). */
export interface Parts {
  readonly ByteGrid: typeof ByteGrid;
  readonly FieldTree: typeof FieldTree;
  readonly FindingList: typeof FindingList;
  readonly Kit: typeof Kit;
  readonly OpenRecord: typeof OpenRecord;
  readonly Overview: typeof Overview;
  readonly RecordList: typeof RecordList;
  readonly Search: typeof Search;
  readonly Store: typeof Store;
  readonly VirtualList: typeof VirtualList;
}

/** Something in the open record, as each pane shows it. */
export interface Focus {
  readonly span?: Span;
  readonly fields: readonly FieldNode[];
  readonly finding?: PageFinding;
}

/** Holds what is open, chosen and pointed at, and keeps the panes in step. */
export class App {
  readonly kit: Kit;
  readonly store: Store;
  readonly overview: Overview;
  readonly records: RecordList;
  readonly search: Search;
  private readonly tree: FieldTree;
  private readonly grid: ByteGrid;
  private readonly findings: FindingList;
  open: OpenRecord | undefined;
  /** By a click or a key. */
  chosen: Focus | undefined;
  /** By the pointer. */
  lit: Focus | undefined;

  constructor(readonly parts: Parts) {
    this.kit = new parts.Kit();
    this.store = new parts.Store(document.getElementById('data')?.textContent ?? '');
    this.overview = new parts.Overview(this);
    this.records = new parts.RecordList(this);
    this.search = new parts.Search(this);
    this.tree = new parts.FieldTree(this);
    this.grid = new parts.ByteGrid(this);
    this.findings = new parts.FindingList(this);
    document.addEventListener('keydown', (event) => this.press(event));
    this.search.apply();
    this.start();
  }

  openRecord(record: PageRecord): void {
    const name = this.chosen?.finding ? undefined : this.chosen?.fields[0]?.name;
    this.open = new this.parts.OpenRecord(record, this.store);
    this.chosen = this.lit = undefined;
    this.search.enter(record);
    this.overview.showRecord(record);
    this.findings.show(record);
    this.tree.list.element.scrollTop = this.grid.list.element.scrollTop = 0;
    this.tree.show();
    this.grid.show();
    this.records.reveal();
    // Staying on one field lets the reader follow it from record to record.
    const same = this.open.fields.find((field) => field.name === name);
    const [failure] = this.kit.failures(record);
    if (same !== undefined) this.chooseField(same);
    else if (failure !== undefined) this.findings.choose(failure);
    else this.paint();
  }

  /** The fields that name a byte, with all their bytes. */
  focusOn(byte: Span): Focus {
    const innermost = this.open?.innermost(byte.buffer, byte.offset) ?? [];
    const rows = innermost.map((field) => (field.bits ? this.tree.rowFor(field) : field));
    const fields = [...new Set(rows)];
    return { span: fields.at(-1) ?? byte, fields };
  }

  chooseField(field: FieldNode): void {
    this.choose({ span: field, fields: [field] });
  }

  choose(focus: Focus): void {
    this.chosen = focus;
    this.lit = undefined;
    if (focus.fields.length > 0) this.tree.reveal(focus.fields[0]);
    if (focus.span && (focus.span.length > 0 || focus.finding)) this.grid.reveal(focus.span, true);
    this.paint();
  }

  /** The pane opposite the pointer scrolls, so that what lights up is in sight. */
  light(focus: Focus | undefined, pointerIn?: 'bytes'): void {
    this.lit = focus;
    if (pointerIn === 'bytes' && focus?.fields[0]) this.tree.scrollTo(focus.fields[0]);
    if (pointerIn !== 'bytes' && focus?.span?.length) this.grid.reveal(focus.span, false);
    this.paint();
  }

  /** For screen readers. */
  say(text: string): void {
    this.kit.byId('spoken').textContent = text;
  }

  private paint(): void {
    this.tree.list.draw();
    this.grid.list.draw();
    this.findings.paint();
    this.overview.inspect(this.lit ?? this.chosen);
  }

  /** Opens on the first error, since that is most often the question. */
  private start(): void {
    const { records } = this.store;
    const firstWith = (verdict: string) =>
      records.find(({ findings }) => findings?.[0].verdict === verdict);
    const first = firstWith('error') ?? firstWith('warning') ?? records.at(0);
    if (first === undefined) this.kit.byId('heading').textContent = 'There are no records to show.';
    else this.openRecord(first);
  }

  private press(event: KeyboardEvent): void {
    if (event.ctrlKey || event.metaKey || event.altKey || this.kit.target(event, '#search')) return;
    const actions: Record<string, (() => void) | undefined> = {
      '/': () => this.kit.byId('search').focus(),
      n: () => this.findings.step(1),
      p: () => this.findings.step(-1),
      j: () => this.records.open(this.records.position + 1),
      k: () => this.records.open(this.records.position - 1),
    };
    if (actions[event.key] === undefined) return;
    event.preventDefault();
    actions[event.key]?.();
  }
}
