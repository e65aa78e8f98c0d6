import type { PageRecord, Span } from '../data.js';
import type { App, Focus } from './app.js';

/** The search box, which narrows the records and goes from match to match. */
export class Search {
  private readonly box: HTMLInputElement;
  private query = '';
  /** The query as text, and as the bytes that it spells in hex. */
  private patterns: RegExp[] = [];
  private nameMatches: boolean[] = [];
  /** In the bytes of the open record. */
  private found: Span[] = [];
  private match = -1;

  constructor(private readonly app: App) {
    this.box = app.kit.input('search');
    this.box.addEventListener('input', () => this.apply());
    app.kit.input('only').addEventListener('change', () => this.apply());
    this.box.addEventListener('keydown', ({ key, shiftKey }) => {
      if (key === 'Enter') this.step(shiftKey ? -1 : 1);
    });
  }

  apply(): void {
    const { kit, store, records, open } = this.app;
    this.compile(this.box.value.trim());
    const onlyFindings = kit.input('only').checked;
    const shown = store.records.filter(
      (record) => (!onlyFindings || kit.failures(record).length > 0) && this.matches(record),
    );
    const narrowed = this.query !== '' || onlyFindings;
    records.show(shown, narrowed ? 'No record matches.' : 'No records.');
    const [some, all] = [shown, store.records].map(({ length }) => length.toLocaleString('en'));
    kit.byId('count').textContent = narrowed ? `${some} of ${all}` : all;
    if (open === undefined) return;
    this.app.openRecord(records.position >= 0 ? open.record : (shown[0] ?? open.record));
    if (shown.length > 0) this.step(1);
  }

  /** Looks through the bytes of a record that is being opened. */
  enter(record: PageRecord): void {
    this.match = -1;
    this.found = this.findBytes(record, 1000);
    const misses = this.query !== '' && this.app.records.shown.length === 0;
    this.app.kit.byId('no-match').hidden = !misses;
  }

  isFound(buffer: number, offset: number): boolean {
    return this.found.some((span) => this.app.kit.holds(span, buffer, offset));
  }

  has(text: string): boolean {
    return this.query !== '' && text.toLowerCase().includes(this.query);
  }

  private compile(text: string): void {
    this.query = text.toLowerCase();
    this.nameMatches = this.app.store.names.map((both) => both.some((name) => this.has(name)));
    const utf8 = Array.from(new TextEncoder().encode(text), (byte) => this.app.kit.hex(byte, 2));
    const digits = this.query.replace(/0x|\\x|[\s,:]/g, '');
    const pattern = (hex: string, flags: string) => new RegExp(hex.replace(/../g, '\\x$&'), flags);
    this.patterns = text === '' ? [] : [pattern(utf8.join(''), 'gi')];
    // A plain number such as 53 or 8080 is a value; it is bytes only when written as such.
    if (/^(?:[\da-f]{2})+$/.test(digits) && /\D/.test(text))
      this.patterns.push(pattern(digits, 'g'));
  }

  private matches(record: PageRecord): boolean {
    return (
      this.query === '' ||
      this.has(`${record.summary}\n${record.facts}\n${record.time ?? ''}`) ||
      this.query === `#${record.index}` ||
      record.fields.some((row) => this.nameMatches[row[0]] || this.has(row[4])) ||
      record.findings?.some(({ rule, message }) => this.has(rule) || this.has(message)) ||
      this.findBytes(record, 1).length > 0
    );
  }

  private findBytes({ buffers }: PageRecord, most: number): Span[] {
    const found: Span[] = [];
    for (const { buffer, runs } of this.patterns.length > 0 ? buffers : []) {
      for (const run of runs) {
        const bytes = this.app.store.bytesOf(run);
        for (const pattern of this.patterns) {
          for (const { index, 0: match } of bytes.matchAll(pattern)) {
            found.push({ buffer, offset: run.offset + index, length: match.length });
            if (found.length === most) return found;
          }
        }
      }
    }
    return found;
  }

  /** The fields that match, then the matching bytes outside them. */
  private stops(): Focus[] {
    const { kit, open } = this.app;
    const fields =
      open?.fields.filter(({ name, label, value }) => this.has(`${name}\n${label}\n${value}`)) ??
      [];
    const leaves = fields.filter(({ children }) => children.length === 0);
    const others = this.found.filter(
      ({ buffer, offset }) => !leaves.some((field) => kit.holds(field, buffer, offset)),
    );
    return [
      ...fields.map((field) => ({ span: field, fields: [field] })),
      ...others.map((span) => ({ span, fields: open?.innermost(span.buffer, span.offset) ?? [] })),
    ];
  }

  private step(direction: number): void {
    const { shown, position } = this.app.records;
    if (this.query === '' || shown.length === 0) return;
    let stops = this.stops();
    let next = this.match + direction;
    if (next < 0 || next >= Math.max(1, stops.length)) {
      this.app.openRecord(shown[(position + direction + shown.length) % shown.length]);
      stops = this.stops();
      next = direction > 0 ? 0 : Math.max(0, stops.length - 1);
    }
    this.match = next;
    if (next < stops.length) this.app.choose(stops[next]);
  }
}
