import type { ByteRun, FieldName, Line, PageRecord, PageRule, Totals } from '../data.js';

/** The data in the page. */
export class Store {
  readonly sources: { readonly source: string; readonly form: string }[] = [];
  readonly names: FieldName[] = [];
  readonly rules = new Map<string, PageRule>();
  readonly records: PageRecord[] = [];
  /** Absent when the page was cut short. */
  totals: Totals | undefined;

  constructor(text: string) {
    // What follows the last line end is nothing, or half a line.
    for (const json of text.split('\n').slice(0, -1)) {
      if (json.startsWith('{')) this.add(JSON.parse(json) as Line);
    }
  }

  private add(line: Line): void {
    if ('record' in line) this.records.push(line.record);
    else if ('name' in line) this.names.push(line.name);
    else if ('rule' in line) this.rules.set(line.rule.id, line.rule);
    else if ('source' in line) this.sources.push(line);
    else this.totals = line.totals;
  }

  /** A character for each byte, and U+0100 for a masked one, which so matches no search. */
  bytesOf({ base64, masked }: ByteRun): string {
    const bytes = atob(base64);
    if (masked === undefined) return bytes;
    const characters = bytes.split('');
    for (const [start, end] of masked) characters.fill('\u0100', start, end);
    return characters.join('');
  }
}
