import type { PageFinding, PageRecord } from '../data.js';
import type { App, Focus } from './app.js';

/** The pane of the open record's findings, and the way from each finding to the next. */
export class FindingList {
  private readonly element: HTMLElement;
  private readonly items = new Map<PageFinding, HTMLElement>();

  constructor(private readonly app: App) {
    const { kit, store } = app;
    this.element = kit.byId('findings');
    this.element.addEventListener('mouseleave', () => app.light(undefined));
    const none = !store.records.some((record) => kit.failures(record).length > 0);
    for (const [id, step] of Object.entries({ previous: -1, next: 1 })) {
      kit.byId(id).addEventListener('click', () => this.step(step));
      kit.byId(id).hidden = none;
    }
  }

  show(record: PageRecord): void {
    const { kit } = this.app;
    const { findings = [], findingsLeftOut } = record;
    this.items.clear();
    for (const finding of findings) this.items.set(finding, this.item(finding));
    this.element.replaceChildren(...this.items.values());
    const failures = kit.failures(record).length;
    const more = findingsLeftOut ? `; ${findingsLeftOut.toLocaleString('en')} more left out` : '';
    kit.byId('verdict').textContent =
      (failures > 0 ? `${failures} in this record` : 'Nothing fails in this record') + more;
  }

  paint(): void {
    for (const [finding, item] of this.items)
      item.setAttribute('aria-current', String(finding === this.app.chosen?.finding));
  }

  choose(finding: PageFinding): void {
    this.app.choose(this.focusOf(finding));
    this.app.say(`${finding.verdict} ${finding.rule}: ${finding.message}`);
  }

  /** To the next or the previous finding among the records shown, and round again at the end. */
  step(direction: number): void {
    const { kit, open, chosen, records } = this.app;
    const here = open === undefined ? [] : kit.failures(open.record);
    const at = here.findIndex((finding) => finding === chosen?.finding);
    let finding: PageFinding | undefined = here[at + direction];
    const { shown, position } = records;
    for (let i = 1; finding === undefined && i <= shown.length; i++) {
      const record = shown[(position + direction * i + 2 * shown.length) % shown.length];
      finding = kit.failures(record).at(direction > 0 ? 0 : -1);
      if (finding !== undefined) this.app.openRecord(record);
    }
    if (finding === undefined) return;
    this.choose(finding);
    const item = this.items.get(finding);
    if (item) this.element.scrollTop = item.offsetTop - this.element.offsetTop;
  }

  private focusOf(finding: PageFinding): Focus {
    const { open } = this.app;
    const { span, field } = finding;
    if (open === undefined || span === undefined) return { fields: [], finding };
    const fields =
      field === undefined ? open.innermost(span.buffer, span.offset) : [open.fields[field]];
    return { span, fields, finding };
  }

  private item(finding: PageFinding): HTMLElement {
    const { kit, store } = this.app;
    const { verdict, span, place, lines } = finding;
    const rule = store.rules.get(finding.rule);
    const item = kit.make(
      `li.${verdict}${span ? '.placed' : ''}`,
      kit.make(
        'div.lead',
        kit.tag(verdict, verdict),
        kit.make('code', finding.rule),
        span ? kit.set(kit.make('button', place), { title: 'Go to the bytes' }) : place,
      ),
      kit.make('p', finding.message),
      lines && kit.make('pre', lines.join('\n')),
      rule &&
        kit.make(
          'details',
          kit.make('summary', 'About this rule'),
          kit.make('p', rule.explanation),
          rule.spec && kit.make('p', rule.spec),
        ),
    );
    item.addEventListener('mousemove', () => this.app.light(span && this.focusOf(finding)));
    item.addEventListener('click', (event) => {
      this.choose(finding);
      // In a narrow window the bytes are further down the page.
      if (kit.target(event, 'button')) kit.byId('bytes').scrollIntoView({ block: 'nearest' });
    });
    return item;
  }
}
