import type { PageRecord } from '../data.js';
import type { App } from './app.js';
import type { Rows, VirtualList } from './virtual-list.js';

/** The pane of records. */
export class RecordList implements Rows {
  readonly height = 46;
  shown: readonly PageRecord[] = [];
  private readonly list: VirtualList;

  constructor(private readonly app: App) {
    const element = app.kit.byId('records');
    this.list = new app.parts.VirtualList(element, this);
    const highest = app.store.records.reduce((most, { index }) => Math.max(most, index), 10);
    element.style.setProperty('--digits', `${String(highest).length}ch`);
    element.addEventListener('click', (event) => this.open(this.list.positionOf(event)));
    element.addEventListener('keydown', (event) => this.open(this.list.move(event, this.position)));
  }

  /** Where the open record is among those shown, or -1. */
  get position(): number {
    const { open } = this.app;
    return open === undefined ? -1 : this.shown.indexOf(open.record);
  }

  show(records: readonly PageRecord[], empty: string): void {
    this.shown = records;
    this.list.reset(records.length, empty);
    this.reveal();
  }

  reveal(): void {
    this.list.reveal(this.position);
  }

  open(position: number | undefined): void {
    const record = position === undefined ? undefined : this.shown[position];
    if (record !== undefined) this.app.openRecord(record);
  }

  build(position: number): HTMLElement {
    const { kit, store, overview } = this.app;
    const record = this.shown[position];
    const [first, ...others] = kit.failures(record);
    const title = overview.summaryOf(record);
    // What a packet says matters more than its addresses, which would push it out of sight.
    const [, ends, what = title] = /^(\S+[.:]\S+ → \S+) (.+)$/.exec(title) ?? [];
    const source = store.sources[record.source].source.replace(/.*[\\/]/, '');
    const startsInput =
      store.sources.length > 1 && this.shown[position - 1]?.source !== record.source;
    const facts = [startsInput && source, ends ?? record.facts];
    const tag = first && first.rule + (others.length > 0 ? ` +${others.length}` : '');
    const time = record.time?.replace(/^\S+ (\S+\.\d{3})\d* UTC$/, '$1');
    const lines = kit.make(
      'div.lines',
      kit.make('div', kit.make('span.cut', what), first && kit.tag(first.verdict, tag)),
      kit.make('div.dim', kit.make('span.cut', facts.filter(Boolean).join(' · ')), time),
    );
    const number = kit.make('span.number.dim', record.index > 0 ? String(record.index) : '–');
    return kit.set(kit.make('div.record', number, lines), {
      role: 'option',
      title,
      'aria-posinset': position + 1,
      'aria-setsize': this.shown.length,
    });
  }

  paint(row: HTMLElement, position: number): void {
    const isOpen = this.shown[position] === this.app.open?.record;
    row.setAttribute('aria-selected', String(row.classList.toggle('cursor', isOpen)));
  }
}
