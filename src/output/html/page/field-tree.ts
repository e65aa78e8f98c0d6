import type { App } from './app.js';
import type { FieldNode } from './open-record.js';
import type { Rows, VirtualList } from './virtual-list.js';

/** The pane of fields. */
export class FieldTree implements Rows {
  readonly height = 22;
  readonly list: VirtualList;
  private shown: FieldNode[] = [];
  /** What the reader closed or opened, by name, so that it stays so from record to record. */
  private readonly closedByName = new Map<string, boolean>();

  constructor(private readonly app: App) {
    const element = app.kit.byId('fields');
    this.list = new app.parts.VirtualList(element, this);
    // Not `mouseover`, which also fires when a key scrolls rows under a resting pointer.
    element.addEventListener('mousemove', (event) => {
      const field = this.fieldOf(event);
      app.light(field && { span: field, fields: [field] });
    });
    element.addEventListener('mouseleave', () => app.light(undefined));
    element.addEventListener('click', (event) => this.click(event));
    element.addEventListener('keydown', (event) => this.press(event));
  }

  show(): void {
    for (const field of this.app.open?.fields ?? [])
      field.closed = this.closedByName.get(field.name) ?? field.closed;
    this.layOut();
  }

  /** Opens what the field lies in, and scrolls to it. */
  reveal(field: FieldNode): void {
    if (this.rowFor(field) !== field) {
      for (let outer = field.parent; outer; outer = outer.parent) outer.closed = false;
      this.layOut();
    }
    this.list.reveal(this.shown.indexOf(field));
  }

  /** The field itself, or the closed one that hides it. */
  rowFor(field: FieldNode): FieldNode {
    let row = field;
    for (let outer = field.parent; outer; outer = outer.parent) if (outer.closed) row = outer;
    return row;
  }

  scrollTo(field: FieldNode): void {
    this.list.reveal(this.shown.indexOf(this.rowFor(field)));
  }

  build(position: number): HTMLElement {
    const { kit, open, search } = this.app;
    const field = this.shown[position];
    const { label, value, verdict } = field;
    const repeatsLabel = field.layer && /^(?:$|[ ,:])/.test(value.slice(label.length));
    const rest = repeatsLabel && value.startsWith(label) ? value.slice(label.length) : value;
    const found = (text: string) => (search.has(text) ? '.found' : '');
    const row = kit.make(
      field.layer ? 'div.field.layer' : 'div.field',
      kit.make(
        'span.label',
        kit.make('span.twist'),
        kit.make(`span.cut${found(label) || found(field.name)}`, label),
      ),
      kit.make(
        `span.value.cut${found(value)}`,
        rest === value ? value : rest.replace(/^[ ,:]+/, ''),
      ),
      field.guess !== undefined && kit.tag('unverified', 'a guess'),
      verdict &&
        kit.set(kit.make(`span.tag.${verdict}`, field.mark ?? kit.signs[verdict]), {
          role: 'img',
          'aria-label': `${verdict}${field.mark?.slice(1) ?? ''}`,
        }),
    );

    row.classList.toggle('tinted', !field.layer && field.hue !== (field.parent ?? field).hue);
    row.style.setProperty('--depth', String(Math.min(field.depth, 8)));
    row.style.setProperty('--hue', String(field.hue));
    if (field.children.length > 0) kit.set(row, { 'aria-expanded': !field.closed });
    const siblings = field.parent?.children ?? open?.roots ?? [];
    return kit.set(row, {
      role: 'treeitem',
      'aria-level': field.depth + 1,
      'aria-posinset': siblings.indexOf(field) + 1,
      'aria-setsize': siblings.length,
    });
  }

  paint(row: HTMLElement, position: number): void {
    const { chosen, lit } = this.app;
    const isRow = (field: FieldNode) => this.rowFor(field) === this.shown[position];
    row.setAttribute('aria-selected', String(chosen?.fields.some(isRow) ?? false));
    row.classList.toggle('cursor', chosen?.fields.slice(0, 1).some(isRow) ?? false);
    row.classList.toggle('lit', lit?.fields.some(isRow) ?? false);
  }

  private layOut(): void {
    this.shown = (this.app.open?.fields ?? []).filter((field) => this.rowFor(field) === field);
    this.list.reset(this.shown.length, 'No fields.');
  }

  private fieldOf(event: Event): FieldNode | undefined {
    const position = this.list.positionOf(event);
    return position === undefined ? undefined : this.shown[position];
  }

  private toggle(field: FieldNode): void {
    if (field.children.length === 0) return;
    field.closed = !field.closed;
    this.closedByName.set(field.name, field.closed);
    this.layOut();
  }

  private click(event: MouseEvent): void {
    const field = this.fieldOf(event);
    if (field === undefined) return;
    if (this.app.kit.target(event, '.twist') || event.detail === 2) this.toggle(field);
    this.app.chooseField(field);
  }

  private press(event: KeyboardEvent): void {
    const chosen = this.app.chosen?.fields[0];
    const field = chosen && this.rowFor(chosen);
    const to = this.list.move(event, field === undefined ? -1 : this.shown.indexOf(field));
    if (to !== undefined) return this.app.chooseField(this.shown[to]);
    const { key } = event;
    if (field === undefined || !['ArrowLeft', 'ArrowRight', 'Enter', ' '].includes(key)) return;
    event.preventDefault();
    const isOpen = field.children.length > 0 && !field.closed;
    if (key === 'ArrowLeft' && !isOpen) this.app.chooseField(field.parent ?? field);
    else if (key === 'ArrowRight' && isOpen) this.app.chooseField(field.children[0]);
    else this.toggle(field);
  }
}
