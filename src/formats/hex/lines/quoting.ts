import type { Line } from '../rows/row.js';

export const QUOTING = /^\s*>[>\s]*/;
const BYTES_AFTER_MARK = /^\s*>+\s*(0x)?[\da-f]{2}/i;
const ANSWER = /^\s*<+\s+\S/;
const MOST_HELD = 1000;

/** `>` quotes a mail, unless a `<` shows that both mark directions. Lines wait here to learn which. */
export class Quoting {
  /** `>` marks a direction. */
  arrows = false;
  private held: Line[] = [];
  private waited = false;

  constructor(private readonly release: (line: Line) => void) {}

  /** Takes the line if it has to wait. Otherwise every line before it has been released. */
  holds(line: Line): boolean {
    if (this.arrows || this.waited) return false;
    if (this.held.length === 0 && !BYTES_AFTER_MARK.test(line.text)) return false;
    this.arrows = ANSWER.test(line.text);
    const waits = !this.arrows && !line.unfinished && line.indent === 0;
    if (waits && this.held.length < MOST_HELD) return this.held.push(line) > 0;
    this.flush();
    return false;
  }

  flush(): void {
    this.waited ||= this.held.length > 0;
    for (const line of this.held.splice(0)) this.release(line);
  }
}
