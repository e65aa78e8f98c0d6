/// <reference lib="dom" />
import type { PageFinding, PageRecord, Span, Verdict } from '../data.js';

type Child = Node | string | false | undefined;

/** Small tools for every pane. Text enters the page only through `make`, and so never as markup. */
export class Kit {
  readonly signs: Readonly<Record<Verdict, string>> = {
    error: '✗',
    warning: '!',
    note: 'i',
    unverified: '?',
    pass: '✓',
  };

  /** `what` is a tag and its classes, as in `span.dim.cut`. */
  make(what: string, ...children: Child[]): HTMLElement {
    const [tag, ...classes] = what.split('.');
    const element = document.createElement(tag);
    element.className = classes.join(' ');
    for (const child of children) if (child) element.append(child);
    return element;
  }

  set(element: HTMLElement, attributes: Record<string, string | number | boolean>): HTMLElement {
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, `${value}`);
    return element;
  }

  byId(id: string): HTMLElement {
    const element = document.getElementById(id);
    if (element === null) throw new Error(`The page has no #${id}.`);
    return element;
  }

  input(id: string): HTMLInputElement {
    return this.byId(id) as HTMLInputElement;
  }

  /** The nearest element that matches, from the event's target outwards. */
  target({ target }: Event, selector: string): HTMLElement | undefined {
    return (target instanceof Element && target.closest<HTMLElement>(selector)) || undefined;
  }

  tag(verdict: Verdict, text: string): HTMLElement {
    return this.make(`span.tag.${verdict}`, `${this.signs[verdict]} ${text}`.trim());
  }

  count(count: number, noun: string): string {
    return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
  }

  hex(value: number, digits: number): string {
    return value.toString(16).padStart(digits, '0');
  }

  holds(span: Span | undefined, buffer: number, offset: number): boolean {
    return span?.buffer === buffer && offset >= span.offset && offset < span.offset + span.length;
  }

  /** They come first among the findings, so their positions are the same in both lists. */
  failures({ findings = [] }: PageRecord): PageFinding[] {
    return findings.filter(({ verdict }) => verdict !== 'pass' && verdict !== 'unverified');
  }
}
