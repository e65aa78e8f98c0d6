export type Describe<A, B, C, D> = (a: A, b: B, c: C, d: D) => string;
type AnyDescribe = Describe<unknown, unknown, unknown, unknown>;

const MOST_PARTS = 4;

/** A text that is made only if it is asked for, held without a closure. */
class Deferred {
  describe: string | AnyDescribe = '';
  private a: unknown = undefined;
  private b: unknown = undefined;
  private c: unknown = undefined;
  private d: unknown = undefined;

  set(describe: string | AnyDescribe, a: unknown, b: unknown, c: unknown, d: unknown): void {
    this.describe = describe;
    this.a = a;
    this.b = b;
    this.c = c;
    this.d = d;
  }

  get text(): string {
    const { describe } = this;
    return typeof describe === 'string' ? describe : describe(this.a, this.b, this.c, this.d);
  }
}

/** A record's one line: who spoke to whom, then what the layers say, or else the last carrier. */
export class Summary {
  readonly route = new Deferred();
  readonly carrier = new Deferred();
  /** One for each layer that is no carrier, outermost first. */
  parts: string[] = [];

  clear(): void {
    this.route.describe = this.carrier.describe = '';
    if (this.parts.length > 0) this.parts = [];
  }

  get text(): string {
    const what = (this.parts.length > 0 && this.joinedParts()) || this.carrier.text;
    const route = this.route.text;
    return route !== '' && what !== '' ? `${route} ${what}` : route + what;
  }

  private joinedParts(): string {
    const parts = this.parts.filter((part) => part !== '');
    const more = parts.length - MOST_PARTS;
    return parts.slice(0, MOST_PARTS).join(' · ') + (more > 0 ? ` · and ${more} more` : '');
  }
}
