import type { PageBuffer, Span } from '../data.js';
import type { App } from './app.js';
import type { FieldNode } from './open-record.js';
import type { Rows, VirtualList } from './virtual-list.js';

/** A row of `bytes`, a stretch that is left out, or the caption of a buffer. */
interface GridRow extends Span {
  readonly bytes?: string;
  readonly caption?: () => (HTMLElement | string)[];
}

/** The pane of bytes: the record's own, then each of its buffers. */
export class ByteGrid implements Rows {
  readonly height = 23;
  readonly list: VirtualList;
  private rows: GridRow[] = [];
  private columns = 16;
  /** Of an offset. They are the same in every record, so that the panes keep their width. */
  private readonly digits: number;
  private cursor: Span | undefined;

  constructor(private readonly app: App) {
    const element = app.kit.byId('bytes');
    this.list = new app.parts.VirtualList(element, this);
    const longest = app.store.records
      .flatMap(({ buffers }) => buffers)
      .reduce((most, { length }) => Math.max(most, length - 1), 0);
    this.digits = Math.max(4, longest.toString(16).length);
    app.kit.byId('main').style.setProperty('--offset-digits', String(this.digits));
    element.addEventListener('mousemove', (event) => this.hover(this.byteOf(event)));
    element.addEventListener('mouseleave', () => app.light(undefined));
    element.addEventListener('click', (event) => this.choose(this.byteOf(event)));
    element.addEventListener('keydown', (event) => this.press(event));
    new ResizeObserver(() => {
      if (this.fittingColumns() === this.columns) return;
      this.show();
      if (app.chosen?.span) this.reveal(app.chosen.span, true);
    }).observe(element);
  }

  show(): void {
    const buffers = this.app.open?.record.buffers ?? [];
    this.columns = this.fittingColumns();
    this.cursor = undefined;
    this.rows = [];
    for (const buffer of buffers) this.addRows(buffer);
    this.list.element.style.setProperty('--columns', String(this.columns));
    this.list.element.setAttribute('aria-rowcount', String(this.rows.length));
    this.list.reset(this.rows.length, 'No bytes.');
  }

  /** Scrolls to the span, and moves the cursor there unless it is inside already. */
  reveal(span: Span, moveCursor: boolean): void {
    const { cursor } = this;
    const isInside = cursor && this.app.kit.holds(span, cursor.buffer, cursor.offset);
    if (moveCursor && !isInside) this.cursor = { ...span, length: 1 };
    this.list.reveal(this.positionOf(moveCursor && isInside ? cursor : span));
  }

  build(position: number): HTMLElement {
    const { kit } = this.app;
    const row = this.rows[position];
    const element = kit.make('div', ...(row.bytes ? this.cells(row, row.bytes) : [this.note(row)]));
    return kit.set(element, { role: 'row', 'aria-rowindex': position + 1 });
  }

  paint(element: HTMLElement, position: number): void {
    const { kit, lit, chosen } = this.app;
    const { buffer } = this.rows[position];
    // A finding about bytes that are missing lies between two bytes.
    const isPoint = chosen?.finding && chosen.span?.length === 0 && chosen.span.buffer === buffer;
    const point = isPoint ? chosen.span?.offset : undefined;
    element.querySelectorAll<HTMLElement>('[data-at]').forEach(({ classList, dataset }) => {
      const at = Number(dataset.at);
      classList.toggle('lit', kit.holds(lit?.span, buffer, at));
      classList.toggle('chosen', kit.holds(chosen?.span, buffer, at));
      classList.toggle('before', point === at);
      classList.toggle('after', point === at + 1);
      classList.toggle('cursor', classList.contains('cell') && kit.holds(this.cursor, buffer, at));
    });
  }

  private fittingColumns(): number {
    const room = this.list.element.offsetWidth - 40 - this.digits * 7.3;
    return [16, 8].find((columns) => columns * 28.2 <= room) ?? 4;
  }

  private addRows(whole: PageBuffer): void {
    const { buffer } = whole;
    const { overview } = this.app;
    const start = { buffer, offset: 0, length: 0 };
    this.rows.push({ ...start, caption: () => overview.captionOf(whole) });
    if (whole.from?.length) this.rows.push({ ...start, caption: () => overview.originOf(whole) });
    let offset = 0;
    const skipTo = (next: number) => {
      if (next > offset) this.rows.push({ buffer, offset, length: next - offset });
      offset = next;
    };
    for (const run of whole.runs) {
      skipTo(run.offset);
      const all = this.app.store.bytesOf(run);
      for (let at = 0; at < all.length; at += this.columns) {
        const bytes = all.slice(at, at + this.columns);
        this.rows.push({ buffer, offset, length: bytes.length, bytes });
        offset += bytes.length;
      }
    }
    skipTo(whole.length);
  }

  private positionOf({ buffer, offset }: Span): number {
    return this.rows.findLastIndex((row) => row.buffer === buffer && row.offset <= offset);
  }

  private note({ caption, length }: GridRow): HTMLElement {
    const { kit } = this.app;
    const note = caption
      ? kit.make('span.caption.cut', ...caption())
      : kit.make('span.gap', `… ${kit.count(length, 'byte')} left out of this page`);
    return kit.set(note, { role: 'gridcell' });
  }

  private cells(row: GridRow, bytes: string): HTMLElement[] {
    const { kit, open, search } = this.app;
    const { buffer, offset } = row;
    const near = open?.within(row) ?? [];
    const failures = open ? kit.failures(open.record) : [];
    const pairs = kit.set(kit.make('span.pairs'), { role: 'presentation' });
    const letters = kit.set(kit.make('span'), { 'aria-hidden': true });
    for (let i = 0, at = offset; i < bytes.length; i++, at++) {
      const byte = bytes.charCodeAt(i);
      const blame = failures.find(({ span }) => kit.holds(span, buffer, at));
      const marks =
        (blame ? `.blamed.${blame.verdict}` : '') + (search.isFound(buffer, at) ? '.found' : '');
      const cell = kit.make(`span.cell${marks}`, byte > 0xff ? '**' : kit.hex(byte, 2));
      this.outline(cell, at, open?.innermost(buffer, at, near).at(-1));
      pairs.append(kit.set(cell, { id: `byte${buffer}-${at}`, role: 'gridcell', 'data-at': at }));
      const isText = byte >= 0x20 && byte < 0x7f;
      const letter = isText ? bytes[i] : byte > 0xff ? '*' : '·';
      const element = kit.make(`span.letter${isText ? '' : '.dim'}${marks}`, letter);
      letters.append(kit.set(element, { 'data-at': at }));
    }
    const label = kit.make('span.offset', kit.hex(offset, this.digits));
    return [kit.set(label, { role: 'rowheader' }), pairs, letters];
  }

  /** Joins the bytes of one field into one shape. */
  private outline(cell: HTMLElement, at: number, field: FieldNode | undefined): void {
    if (field === undefined) return;
    const shape = field.parent?.children.every(({ bits }) => bits) ? field.parent : field;
    cell.classList.add('named');
    cell.classList.toggle('first', at === shape.offset);
    cell.classList.toggle('last', at === shape.offset + shape.length - 1);
    cell.style.setProperty('--hue', String(field.hue));
  }

  private byteOf(event: Event): Span | undefined {
    const at = this.app.kit.target(event, '[data-at]')?.dataset.at;
    const position = this.list.positionOf(event);
    if (at === undefined || position === undefined) return undefined;
    return { buffer: this.rows[position].buffer, offset: Number(at), length: 1 };
  }

  private hover(byte: Span | undefined): void {
    this.app.light(byte && this.app.focusOn(byte), 'bytes');
  }

  private choose(byte: Span | undefined): void {
    if (byte === undefined) return;
    this.cursor = byte;
    const focus = this.app.focusOn(byte);
    this.app.choose(focus);
    this.app.say(focus.fields.map(({ label, value }) => `${label}: ${value}`).join(', '));
  }

  private press(event: KeyboardEvent): void {
    const { cursor, rows } = this;
    const from = cursor === undefined ? -1 : this.positionOf(cursor);
    const column = from < 0 || cursor === undefined ? 0 : cursor.offset - rows[from].offset;
    const to = this.list.move(event, from);
    if (to !== undefined) {
      const wanted = event.key === 'End' ? Infinity : event.key === 'Home' ? 0 : column;
      return this.land(to, to < from ? -1 : 1, wanted);
    }
    if (event.key !== 'ArrowLeft' && event.key !== 'ArrowRight') return;
    event.preventDefault();
    const step = event.key === 'ArrowLeft' ? -1 : 1;
    if (rows[from]?.bytes?.[column + step] !== undefined) this.land(from, step, column + step);
    else this.land(from + step, step, step < 0 ? Infinity : 0);
  }

  /** Moves to the nearest row of bytes, looking first in the given direction. */
  private land(position: number, direction: number, column: number): void {
    const after = this.rows.find((row, i) => i >= position && row.bytes);
    const before = this.rows.findLast((row, i) => i <= position && row.bytes);
    const row = direction > 0 ? (after ?? before) : before;
    if (row)
      this.choose({ ...row, offset: row.offset + Math.min(column, row.length - 1), length: 1 });
    else if (after) this.choose({ ...after, length: 1 });
  }
}
