/** Turns a parsed filter into closures. All that can be decided without a record is decided here. */
import { messageOf } from '../core/errors.js';
import type { DissectedRecord } from '../core/record.js';
import { asBuffer } from '../core/spelling.js';
import { bytesOf, comparerOf, compareValues, spellsBytes, type Scalar } from './literals.js';
import type { Operand, Search, Test } from './operands.js';
import type { Comparison, Expression, Membership, Order, Quantifier, Term } from './parser.js';
import type { Scope } from './scope.js';
import { FilterError, type Token } from './tokens.js';
import { counter } from './transforms.js';

export type Predicate = (record: DissectedRecord) => boolean;

const HOLDS: Readonly<Record<Order, (order: number) => boolean>> = {
  '==': (order) => order === 0,
  '!=': (order) => order !== 0,
  '<': (order) => order < 0,
  '<=': (order) => order <= 0,
  '>': (order) => order > 0,
  '>=': (order) => order >= 0,
};

const always: Test = () => true;

/** A field that is absent satisfies no comparison, not even `!=`. */
function quantified(quantifier: Quantifier, some: Search, test: Test): Predicate {
  if (quantifier === 'any') return (record) => some(record, test);
  const fails: Test = (value) => !test(value);
  return (record) => !some(record, fails) && some(record, always);
}

function containing(token: Token): Test {
  const bytes = bytesOf(token);
  return (value) =>
    typeof value === 'object'
      ? asBuffer(value).includes(asBuffer(bytes))
      : typeof value === 'string' && value.includes(token.text);
}

function matching(token: Token): Test {
  if (token.kind !== 'string') throw new FilterError(token, 'put the pattern in double quotes.');
  // As in Wireshark, letter case is ignored unless the pattern starts with (?-i).
  const [, sign, source] = /^(?:\(\?(-?)i\))?(.*)$/s.exec(token.text) ?? [];
  try {
    const pattern = new RegExp(source, sign === '-' ? '' : 'i');
    return (value) =>
      typeof value === 'object'
        ? pattern.test(asBuffer(value).toString('latin1'))
        : typeof value === 'string' && pattern.test(value);
  } catch (error) {
    throw new FilterError(token, `${messageOf(error)}.`);
  }
}

function searchOfText({ operator, quantifier, left, right }: Comparison, scope: Scope): Predicate {
  const operand = scope.operand(left);
  const { token } = right;
  if (right.kind !== 'atom' || !scope.isLiteral(right)) {
    throw new FilterError(token, `"${operator}" takes a value. Put text in quotes.`);
  }
  if (operator === 'matches') return quantified(quantifier, operand.some, matching(token));
  const search = (spellsBytes(token) && operand.someBytes) || operand.some;
  return quantified(quantifier, search, containing(token));
}

function betweenFields(quantifier: Quantifier, order: Order, a: Operand, b: Operand): Predicate {
  const holds = HOLDS[order];
  const somePair = (record: DissectedRecord, wanted: boolean) =>
    a.some(record, (x) => b.some(record, (y) => holds(compareValues(x, y)) === wanted));
  if (quantifier === 'any') return (record) => somePair(record, true);
  return (record) => !somePair(record, false) && somePair(record, true);
}

function comparison(node: Comparison, scope: Scope): Predicate {
  const { operator, quantifier } = node;
  if (operator === 'contains' || operator === 'matches') return searchOfText(node, scope);
  const swapped = scope.isLiteral(node.left) && !scope.isLiteral(node.right) && !isName(node.left);
  const [subject, other] = swapped ? [node.right, node.left] : [node.left, node.right];
  const operand = scope.operand(subject);
  if (!scope.isLiteral(other) && (operand.vocabulary === undefined || other.kind !== 'atom')) {
    return betweenFields(quantifier, operator, operand, scope.operand(other));
  }
  scope.verifyWord(operand, other.token);
  const compare = comparerOf(other.token, operand.defs);
  const holds = HOLDS[operator];
  const sign = swapped ? -1 : 1;
  return quantified(quantifier, operand.some, (value) => holds(sign * compare(value)));
}

/** On the left, a plain word such as `finding` is a name rather than unquoted text. */
function isName({ token }: Term): boolean {
  return token.kind === 'word' && /^[a-z_]\w*$/i.test(token.text);
}

function membership({ left, members, quantifier }: Membership, scope: Scope): Predicate {
  const operand = scope.operand(left);
  const tests = members.map(({ low, high }): Test => {
    scope.verifyWord(operand, low);
    const fromLow = comparerOf(low, operand.defs);
    if (high === undefined) return (value) => fromLow(value) === 0;
    const fromHigh = comparerOf(high, operand.defs);
    return (value) => fromLow(value) >= 0 && fromHigh(value) <= 0;
  });
  return quantified(quantifier, operand.some, (value) => anyPasses(tests, value));
}

function anyPasses<T>(tests: readonly ((subject: T) => boolean)[], subject: T): boolean {
  for (const test of tests) if (test(subject)) return true;
  return false;
}

function isNotZero(value: Scalar): boolean {
  return typeof value === 'object' ? value.some((byte) => byte !== 0) : Number(value) !== 0;
}

function presence(term: Term, scope: Scope): Predicate {
  const operand = scope.operand(term);
  if (term.kind === 'mask' || term.kind === 'call')
    return quantified('any', operand.some, isNotZero);
  const count = counter(operand);
  return (record) => count(record) > 0;
}

export function compile(node: Expression, scope: Scope): Predicate {
  if (node.kind === 'present') return presence(node.term, scope);
  if (node.kind === 'compare') return comparison(node, scope);
  if (node.kind === 'in') return membership(node, scope);
  if (node.kind === 'not') {
    const inner = compile(node.of, scope);
    return (record) => !inner(record);
  }
  const parts = node.parts.map((part) => compile(part, scope));
  if (node.kind === 'or') return (record) => anyPasses(parts, record);
  if (node.kind === 'xor')
    return (record) => parts.reduce((odd, part) => odd !== part(record), false);
  return (record) => {
    for (const part of parts) if (!part(record)) return false;
    return true;
  };
}
