/** Wireshark's display filter grammar. `not` binds tightest, then `and`, `xor` and `or`. */
import { LIMITS } from '../core/limits.js';
import { FilterError, tokenize, type Token } from './tokens.js';

/** A field or a value; which of the two a word is depends on the fields that exist. */
export type Term =
  | { readonly kind: 'atom'; readonly token: Token }
  | { readonly kind: 'slice' | 'mask' | 'call'; readonly token: Token; readonly of: Term };

export type Order = '==' | '!=' | '<' | '<=' | '>' | '>=';
export type Operator = Order | 'contains' | 'matches';
/** Whether one occurrence of a repeated field is enough, or all must agree. */
export type Quantifier = 'any' | 'all';
export type Junction = 'and' | 'xor' | 'or';

export interface Comparison {
  readonly kind: 'compare';
  readonly quantifier: Quantifier;
  readonly operator: Operator;
  readonly left: Term;
  readonly right: Term;
}

export interface Membership {
  readonly kind: 'in';
  readonly quantifier: Quantifier;
  readonly left: Term;
  readonly members: readonly { readonly low: Token; readonly high?: Token }[];
}

export type Expression =
  | { readonly kind: Junction; readonly parts: readonly Expression[] }
  | { readonly kind: 'not'; readonly of: Expression }
  | { readonly kind: 'present'; readonly term: Term }
  | Comparison
  | Membership;

const OPERATORS: readonly (readonly [Operator, Quantifier, ...spellings: string[]])[] = [
  ['==', 'any', '==', 'eq', 'any_eq'],
  ['==', 'all', '===', 'all_eq'],
  ['!=', 'all', '!=', 'ne', 'all_ne'],
  ['!=', 'any', '!==', '~=', 'any_ne'],
  ['<', 'any', '<', 'lt'],
  ['<=', 'any', '<=', 'le'],
  ['>', 'any', '>', 'gt'],
  ['>=', 'any', '>=', 'ge'],
  ['contains', 'any', 'contains'],
  ['matches', 'any', 'matches', '~'],
];

/** From the loosest to the tightest. */
const JUNCTIONS: readonly (readonly [Junction, string])[] = [
  ['or', '||'],
  ['xor', '^^'],
  ['and', '&&'],
];

const KEYWORDS = /^(and|or|xor|not|in|contains|matches)$/i;

class Parser {
  private at = 0;
  private depth = 0;

  constructor(private readonly tokens: readonly Token[]) {}

  whole(): Expression {
    const expression = this.junction(0);
    if (this.next.kind !== 'end') this.refuse('a comparison, "and" or "or"');
    return expression;
  }

  private get next(): Token {
    return this.tokens[this.at];
  }

  private accept(...spellings: string[]): boolean {
    const { kind, text } = this.next;
    const found = (kind === 'word' || kind === 'symbol') && spellings.includes(text.toLowerCase());
    if (found) this.at++;
    return found;
  }

  private expect(symbol: string): void {
    if (!this.accept(symbol)) this.refuse(`"${symbol}"`);
  }

  private refuse(wanted: string): never {
    const { next } = this;
    const found = next.kind === 'end' ? 'the filter ends' : `found "${next.text}"`;
    throw new FilterError(next, `expected ${wanted}, but ${found}.`);
  }

  private nested<T>(parse: () => T): T {
    if (++this.depth > LIMITS.nesting) {
      throw new FilterError(this.next, `it nests deeper than the limit of ${LIMITS.nesting}.`);
    }
    const parsed = parse();
    this.depth--;
    return parsed;
  }

  private junction(level: number): Expression {
    if (level === JUNCTIONS.length) return this.unary();
    const parts = [this.junction(level + 1)];
    while (this.accept(...JUNCTIONS[level])) parts.push(this.junction(level + 1));
    return parts.length === 1 ? parts[0] : { kind: JUNCTIONS[level][0], parts };
  }

  private unary(): Expression {
    if (this.accept('not', '!')) return { kind: 'not', of: this.nested(() => this.unary()) };
    if (!this.accept('(')) return this.relation();
    const inner = this.nested(() => this.junction(0));
    this.expect(')');
    // As in "(tcp.flags & 0x12) == 2".
    return inner.kind === 'present' ? this.relationOf(inner.term, undefined) : inner;
  }

  private relation(): Expression {
    const quantifier = (['any', 'all'] as const).find((word) => this.accept(word));
    return this.relationOf(this.term('a field'), quantifier);
  }

  private relationOf(left: Term, quantifier: Quantifier | undefined): Expression {
    for (const [operator, usual, ...spellings] of OPERATORS) {
      if (!this.accept(...spellings)) continue;
      const right = this.term('a value');
      return { kind: 'compare', quantifier: quantifier ?? usual, operator, left, right };
    }
    const negated = this.accept('not');
    if (this.accept('in')) {
      const test: Membership = {
        kind: 'in',
        quantifier: quantifier ?? 'any',
        left,
        members: this.members(),
      };
      if (!negated) return test;
      // "any x not in S" denies "all x in S". With no quantifier, it is "not x in S".
      return { kind: 'not', of: { ...test, quantifier: quantifier === 'any' ? 'all' : 'any' } };
    }
    if (negated || quantifier !== undefined) this.refuse(negated ? '"in"' : 'a comparison');
    return { kind: 'present', term: left };
  }

  /** Commas may be left out, as they were before Wireshark 3.6. */
  private members(): Membership['members'] {
    this.expect('{');
    const members = [];
    do {
      const low = this.atom(members.length === 0 ? 'a value' : 'a value or "}"');
      members.push({ low, high: this.accept('..') ? this.atom('a value') : undefined });
      this.accept(',');
    } while (!this.accept('}'));
    return members;
  }

  private term(wanted: string): Term {
    const token = this.atom(wanted);
    let term: Term = { kind: 'atom', token };
    if (token.kind === 'word' && this.accept('(')) {
      term = { kind: 'call', token, of: this.nested(() => this.term('a field')) };
      this.expect(')');
    }
    if (this.next.kind === 'slice')
      term = { kind: 'slice', token: this.tokens[this.at++], of: term };
    if (!this.accept('&', 'bitand', 'bitwise_and')) return term;
    return { kind: 'mask', token: this.atom('a mask'), of: term };
  }

  private atom(wanted: string): Token {
    const { kind, text } = this.next;
    const isAtom =
      kind === 'word' ? !KEYWORDS.test(text) : kind === 'string' || kind === 'character';
    if (!isAtom) this.refuse(wanted);
    return this.tokens[this.at++];
  }
}

export function parseFilter(text: string): Expression {
  return new Parser(tokenize(text)).whole();
}
