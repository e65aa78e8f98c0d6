/** C's integer expressions. Arithmetic is exact: nothing wraps. */
import { LayoutError, literalBytes, type Token, type TokenReader } from './tokens.js';

/** A member that an expression names, such as `header.length`. */
export interface Reference {
  readonly token: Token;
  readonly path: readonly string[];
}

/** Gives the value of a member that has been read. */
export type Lookup = (reference: Reference) => bigint;

export interface Expression {
  readonly token: Token;
  readonly references: readonly Reference[];
  /** It is nothing but the name of a member. */
  readonly isName?: boolean;
  /** Throws a `RangeError` for a division by zero or a result too large. */
  evaluate(lookup: Lookup): bigint;
}

/** What the names in an expression may stand for, other than members. */
export interface Scope {
  constant(name: string): bigint | undefined;
  /** Reads a type if one comes next. Gives its size, and a function that casts to it. */
  type?(): { size(): bigint; cast(value: bigint): bigint } | undefined;
}

type Evaluate = Expression['evaluate'];
type Operate = (a: bigint, b: bigint) => bigint | boolean;

const MOST_TOKENS = 1000;

function shiftCount(count: bigint): bigint {
  if (count < 0n || count > 128n) throw new RangeError('shift out of range');
  return count;
}

/** From the loosest binding to the tightest. */
const BINARY: readonly Readonly<Record<string, Operate>>[] = [
  { '||': (a, b) => a !== 0n || b !== 0n },
  { '&&': (a, b) => a !== 0n && b !== 0n },
  { '|': (a, b) => a | b },
  { '^': (a, b) => a ^ b },
  { '&': (a, b) => a & b },
  { '==': (a, b) => a === b, '!=': (a, b) => a !== b },
  { '<': (a, b) => a < b, '<=': (a, b) => a <= b, '>': (a, b) => a > b, '>=': (a, b) => a >= b },
  { '<<': (a, b) => a << shiftCount(b), '>>': (a, b) => a >> shiftCount(b) },
  { '+': (a, b) => a + b, '-': (a, b) => a - b },
  { '*': (a, b) => a * b, '/': (a, b) => a / b, '%': (a, b) => a % b },
];

const UNARY: Readonly<Record<string, (a: bigint) => bigint>> = {
  '+': (a) => a,
  '-': (a) => -a,
  '~': (a) => ~a,
  '!': (a) => BigInt(a === 0n),
};

function numberOf(token: Token): bigint {
  const digits = token.text.replaceAll("'", '').replace(/[ul]{1,3}$/i, '');
  if (/^0[0-7]+$/.test(digits)) return BigInt(`0o${digits}`);
  if (/^(0x[\da-f]{1,32}|0b[01]{1,128}|[1-9]\d{0,38}|0)$/i.test(digits)) return BigInt(digits);
  throw new LayoutError(token, `"${token.text}" is not a whole number as C writes them.`);
}

class ExpressionParser {
  readonly references: Reference[] = [];
  private readonly start: number;

  constructor(
    private readonly tokens: TokenReader,
    private readonly scope: Scope,
  ) {
    this.start = tokens.position;
  }

  conditional(): Evaluate {
    const { tokens } = this;
    const test = this.binary(0);
    if (!tokens.accept('?')) return test;
    const yes = tokens.nested(() => this.conditional());
    tokens.expect(':');
    const no = tokens.nested(() => this.conditional());
    return (lookup) => (test(lookup) === 0n ? no(lookup) : yes(lookup));
  }

  private binary(level: number): Evaluate {
    if (level === BINARY.length) return this.tokens.nested(() => this.unary());
    let result = this.binary(level + 1);
    while (Object.hasOwn(BINARY[level], this.tokens.peek().text)) {
      const { text } = this.tokens.next();
      const [left, right, operate] = [result, this.binary(level + 1), BINARY[level][text]];
      result = (lookup) => {
        const a = left(lookup);
        const decided = text === '&&' ? a === 0n : text === '||' && a !== 0n;
        return BigInt(operate(a, decided ? a : right(lookup)));
      };
    }
    return result;
  }

  private unary(): Evaluate {
    const { tokens } = this;
    if (tokens.position - this.start > MOST_TOKENS) {
      throw new LayoutError(tokens.peek(), `an expression has at most ${MOST_TOKENS} tokens.`);
    }
    if (Object.hasOwn(UNARY, tokens.peek().text)) return this.applied(UNARY[tokens.next().text]);
    if (!tokens.accept('(')) return this.primary();
    const type = this.scope.type?.();
    const inner = type === undefined ? this.conditional() : undefined;
    tokens.expect(')');
    return inner ?? this.applied(type?.cast ?? UNARY['+']);
  }

  private applied(operate: (a: bigint) => bigint): Evaluate {
    const operand = this.binary(BINARY.length);
    return (lookup) => operate(operand(lookup));
  }

  private primary(): Evaluate {
    const value = this.constant();
    if (value !== undefined) return () => value;
    const token = this.tokens.name('a number or a name');
    const path = [token.text];
    while (this.tokens.accept('.')) path.push(this.tokens.name('a member').text);
    const reference = { token, path };
    this.references.push(reference);
    return (lookup) => lookup(reference);
  }

  private constant(): bigint | undefined {
    const { tokens, scope } = this;
    const token = tokens.peek();
    if (tokens.accept('sizeof')) {
      tokens.expect('(');
      const size = scope.type?.()?.size() ?? tokens.unexpected('a type');
      tokens.expect(')');
      return size;
    }
    if (token.kind === 'number') return numberOf(tokens.next());
    if (token.kind === 'character') {
      return literalBytes(tokens.next()).reduce((sum, byte) => (sum << 8n) | BigInt(byte), 0n);
    }
    const value = token.kind === 'name' ? scope.constant(token.text) : undefined;
    if (value !== undefined) tokens.next();
    return value;
  }
}

export function parseExpression(tokens: TokenReader, scope: Scope): Expression {
  const token = tokens.peek();
  const start = tokens.position;
  const parser = new ExpressionParser(tokens, scope);
  const evaluate = parser.conditional();
  const { references } = parser;
  const isName =
    references.length === 1 && tokens.position - start === references[0].path.length * 2 - 1;
  return { token, evaluate, references, isName };
}

/** The value of an expression that may name no member. */
export function constantValue(expression: Expression): bigint {
  try {
    return expression.evaluate(({ token }) => {
      throw new LayoutError(token, `"${token.text}" is not a constant. Give it a #define.`);
    });
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new LayoutError(expression.token, 'this divides by zero or shifts too far.');
  }
}
