import type { PageBuffer, PageRecord, Span } from '../data.js';
import type { App, Focus } from './app.js';

/** The words around the panes: about the input, the open record, and the field under the pointer. */
export class Overview {
  constructor(private readonly app: App) {
    this.showInput();
    this.showTotals();
    this.offerThemes();
  }

  summaryOf({ index, summary }: PageRecord): string {
    return index === 0 ? 'About the input as a whole' : summary || 'No summary';
  }

  showRecord(record: PageRecord): void {
    const { kit, store } = this.app;
    const facts = [
      store.sources.length > 1 && store.sources[record.source].source,
      record.index > 0 && (store.records.length > 1 || record.index > 1) && `#${record.index}`,
      record.time,
      record.facts,
    ];
    kit
      .byId('heading')
      .replaceChildren(
        kit.make('b', `${this.summaryOf(record)} `),
        kit.make('span.dim', facts.filter(Boolean).join(' · ')),
      );
  }

  captionOf({ buffer, label, length }: PageBuffer): HTMLElement[] {
    const { kit } = this.app;
    return [
      kit.make('b', label === undefined ? 'Record ' : `Buffer ${buffer}: ${label} `),
      kit.make('span.dim', kit.count(length, 'byte')),
    ];
  }

  originOf({ from = [], fromMore }: PageBuffer): (HTMLElement | string)[] {
    return [
      from.length > 1 ? 'From records' : 'From record',
      ...from.map((index) => this.linkTo(index)),
      fromMore ? ` and ${fromMore.toLocaleString('en')} more` : '',
    ];
  }

  /** Says in full what the tree has to cut short. */
  inspect(focus: Focus | undefined): void {
    const { kit } = this.app;
    const lines = (focus?.fields ?? []).flatMap((field) => [
      kit.make(
        'p',
        kit.make('b', `${field.label} `),
        !field.layer && kit.make('code', field.value),
      ),
      kit.make(
        'p.dim',
        kit.make('code', [field.name, this.placeOf(field), field.bits].filter(Boolean).join(' · ')),
      ),
      ...(field.guess ? [kit.make('p', `A guess; to choose it outright: ${field.guess}`)] : []),
    ]);
    const hint = focus?.span ? this.placeOf(focus.span) : 'Point at a field or a byte.';
    kit
      .byId('inspector')
      .replaceChildren(...(lines.length > 0 ? lines : [kit.make('p.dim', hint)]));
  }

  private placeOf({ buffer, offset, length }: Span): string {
    const { kit } = this.app;
    const where = `at 0x${kit.hex(offset, 2)}${buffer < 0 ? '' : ` of buffer ${buffer}`}`;
    return length === 0 ? '' : `${kit.count(length, 'byte')} ${where}`;
  }

  private linkTo(index: number): HTMLElement | string {
    const { kit, store, open } = this.app;
    const record = store.records.find(
      (other) => other.index === index && other.source === open?.record.source,
    );
    if (record === undefined) return ` ${index}`;
    const button = kit.set(kit.make('button', String(index)), { 'aria-label': `Record ${index}` });
    button.addEventListener('click', () => {
      this.app.openRecord(record);
      kit.byId('bytes').focus();
    });
    return button;
  }

  private showInput(): void {
    const { kit, store } = this.app;
    const [first, ...others] = store.sources;
    if (first === undefined) return;
    const about = others.length > 0 ? `and ${kit.count(others.length, 'other input')}` : first.form;
    kit.byId('title').append(`${first.source} `, kit.make('span.dim', about));
    kit.byId('main').classList.toggle('single', store.records.length === 1);
  }

  private showTotals(): void {
    const { kit, store } = this.app;
    const { totals } = store;
    if (totals === undefined)
      return this.notify('This page ends early: its writing was interrupted, or the file was cut.');
    const tags = (['error', 'warning', 'note'] as const)
      .filter((severity) => totals[severity] > 0)
      .map((severity) => kit.tag(severity, kit.count(totals[severity], severity)));
    kit.byId('only-label').hidden = tags.length === 0;
    kit.byId('totals').prepend(...(tags.length > 0 ? tags : [kit.tag('pass', 'No findings')]));
    const { records, leftOut, leftOutWithFindings } = totals;
    if (leftOut === 0) return;
    const findings =
      leftOutWithFindings === 0
        ? 'Every record with a finding is here.'
        : `Findings in ${leftOutWithFindings.toLocaleString('en')} of them are counted above, but not shown.`;
    this.notify(
      `This page leaves out ${leftOut.toLocaleString('en')} of ${kit.count(records, 'record')}. ${findings} To choose others, write it again with -Y FILTER.`,
    );
  }

  private notify(text: string): void {
    const notice = this.app.kit.byId('notice');
    notice.textContent = text;
    notice.hidden = false;
  }

  private offerThemes(): void {
    const { kit } = this.app;
    let dark = matchMedia('(prefers-color-scheme: dark)').matches;
    const button = kit.set(kit.byId('theme'), { 'aria-pressed': dark });
    button.addEventListener('click', () => {
      dark = !dark;
      document.documentElement.style.colorScheme = dark ? 'dark' : 'light';
      kit.set(button, { 'aria-pressed': dark });
    });
  }
}
