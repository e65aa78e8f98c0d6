export interface Rows {
  readonly height: number;
  build(position: number): HTMLElement;
  /** Brings a row's highlights up to date. */
  paint(row: HTMLElement, position: number): void;
}

/** A list of any length, of which only the rows in sight exist. */
export class VirtualList {
  private readonly content = document.createElement('div');
  private readonly built = new Map<number, HTMLElement>();
  private count = 0;

  constructor(
    readonly element: HTMLElement,
    private readonly rows: Rows,
  ) {
    this.content.setAttribute('role', 'presentation');
    element.append(this.content);
    element.addEventListener('scroll', () => this.draw());
    new ResizeObserver(() => this.draw()).observe(element);
  }

  /** Starts again with `count` rows. `empty` is what to say if there are none. */
  reset(count: number, empty: string): void {
    this.count = count;
    this.built.clear();
    this.content.replaceChildren();
    this.content.style.height = `${count * this.rows.height}px`;
    if (count === 0) this.element.dataset.empty = empty;
    else delete this.element.dataset.empty;
    this.draw();
  }

  draw(): void {
    const { scrollTop, clientHeight } = this.element;
    const spare = 6;
    const first = Math.max(0, Math.floor(scrollTop / this.rows.height) - spare);
    const end = Math.min(
      this.count,
      first + Math.ceil(clientHeight / this.rows.height) + 2 * spare,
    );
    for (const [position, row] of this.built) {
      if (position >= first && position < end) continue;
      row.remove();
      this.built.delete(position);
    }
    for (let position = first; position < end; position++)
      this.rows.paint(this.built.get(position) ?? this.build(position), position);
    const active = this.content.querySelector('.cursor');
    if (active === null) this.element.removeAttribute('aria-activedescendant');
    else this.element.setAttribute('aria-activedescendant', active.id);
  }

  /** Scrolls a row into sight: by the least if it is near, else to the upper middle. */
  reveal(position: number): void {
    const { element } = this;
    const { height } = this.rows;
    const above = element.scrollTop - position * height;
    const below = height - above - element.clientHeight;
    if (position >= 0 && Math.max(above, below) > 2 * height)
      element.scrollTop = position * height - element.clientHeight / 3;
    else if (position >= 0 && above > 0) element.scrollTop -= above;
    else if (position >= 0 && below > 0) element.scrollTop += below;
    this.draw();
  }

  /** The position of the row that an event happened in. */
  positionOf({ target }: Event): number | undefined {
    for (const [position, row] of this.built) {
      if (target instanceof Node && row.contains(target)) return position;
    }
    return undefined;
  }

  /** Where a key that moves up or down leads. Such a key then does nothing else. */
  move(event: KeyboardEvent, from: number): number | undefined {
    const page = Math.max(1, Math.floor(this.element.clientHeight / this.rows.height) - 1);
    const steps: Record<string, number | undefined> = {
      ArrowUp: -1,
      ArrowDown: 1,
      PageUp: -page,
      PageDown: page,
      Home: -Infinity,
      End: Infinity,
    };
    const step = steps[event.key];
    if (step === undefined || this.count === 0) return undefined;
    event.preventDefault();
    return Math.max(0, Math.min(this.count - 1, from + step));
  }

  /** Rows stand in the document in their order, for those who have it read aloud. */
  private build(position: number): HTMLElement {
    const row = this.rows.build(position);
    row.classList.add('row');
    row.id = `${this.element.id}-${position}`;
    row.style.top = `${position * this.rows.height}px`;
    row.style.height = `${this.rows.height}px`;
    const previous = this.built.get(position - 1);
    if (previous === undefined) this.content.prepend(row);
    else previous.after(row);
    this.built.set(position, row);
    return row;
  }
}
