/** Reads bytes as a run of messages, and says so when another packing would fit them. */
import { defineState, DissectError, plural, type Cursor } from '../../plugin-api.js';
import { compile, type Layout } from './compile.js';
import type { Variant } from './language/type-parser.js';
import type { Node } from './nodes.js';
import { Reading } from './reading.js';

const VARIANTS: readonly (readonly [Variant, string])[] = [
  [{ packed: true }, 'packed: add __attribute__((packed)) or #pragma pack(1)'],
  [{ packed: false }, 'aligned: write it as a struct that is not packed'],
  [{ abi: 'ILP32' }, 'built for 32 bits: add "#pragma dissect abi ILP32"'],
  [{ abi: 'LLP64' }, 'built for 64-bit Windows: add "#pragma dissect abi LLP64"'],
];
const SUMMARY_VALUES = 4;

/** Where the last message ended, to tell the first of a run from the others. */
const lastEnd = defineState(() => ({ record: -1, offset: -1 }));
const alternatives = new WeakMap<Layout, (readonly [Layout, string])[]>();

function alternativesTo(layout: Layout): (readonly [Layout, string])[] {
  const known =
    alternatives.get(layout) ??
    VARIANTS.flatMap(([variant, advice]) => {
      try {
        return [[compile(layout.source, variant), advice] as const];
      } catch (error) {
        // Not every layout can be built every way: `long x : 40` needs 64 bits.
        if (error instanceof DissectError) return [];
        throw error;
      }
    });
  alternatives.set(layout, known);
  return known;
}

/** Whether whole messages fill the bytes exactly, and with `strict`, pass their checks. */
function fills(c: Cursor, layout: Layout, strict: boolean): boolean {
  const { size } = layout.root.type;
  if (size !== undefined && (!strict || c.remaining % size !== 0)) return c.remaining % size === 0;
  const { outcome, errors, position } = c.attempt((inner) => {
    for (let at = -1; inner.position > at && inner.remaining > 0;) {
      at = inner.start = inner.position;
      new Reading(inner, layout, strict).message();
    }
  });
  return outcome === 'whole' && position === c.end && (!strict || errors === 0);
}

function otherFit(c: Cursor, layout: Layout): string | undefined {
  if (c.shortage !== undefined || fills(c, layout, false)) return undefined;
  const advice = alternativesTo(layout).find(([other]) => fills(c, other, true))?.[1];
  if (advice === undefined) return undefined;
  const { size } = layout.root.type;
  const takes =
    size === undefined ? 'does not fit' : `takes ${plural(size, 'byte')}, but the data has`;
  const length = size === undefined ? `these ${c.remaining} bytes` : c.remaining;
  return `${layout.name ?? 'The layout'} ${takes} ${length}. That length fits if it is ${advice}.`;
}

/** Whether the bytes that are left are another message, whole or cut, rather than leftovers. */
function anotherFollows(c: Cursor, layout: Layout): boolean {
  if (c.shortage !== undefined || (layout.root.type.size ?? Infinity) <= c.remaining) return true;
  let reading: Reading | undefined;
  const { outcome, errors } = c.attempt((inner) => {
    inner.enclosed = false;
    (reading = new Reading(inner, layout, false)).message();
  });
  // Running out of bytes is itself one error.
  return outcome === 'whole' || (reading?.metConstant === true && errors <= 1);
}

function describe({ root, name }: Layout): string {
  const values: string[] = [];
  const visit = ({ type, member, children, value, name: label }: Node): void => {
    if (values.length === SUMMARY_VALUES || member?.constant !== undefined) return;
    if (type.kind === 'struct') children.forEach(visit);
    else if ((type.kind === 'unsigned' || type.kind === 'signed') && member?.name) {
      values.push(`${label} ${type.names?.[Number(value)] ?? value}`);
    }
  };
  visit(root);
  return [name ?? 'Message', ...values].join(', ');
}

/** Reads one message. `summarize` takes the place of the usual summary. */
export function readMessage(c: Cursor, layout: Layout, summarize?: (c: Cursor) => void): void {
  const last = c.state(lastEnd);
  const framed = c.stream === undefined;
  const isFirst = last.record !== c.index || last.offset !== c.start;
  const misfit = framed && isFirst ? otherFit(c, layout) : undefined;
  const { size } = layout.root.type;
  // It stands if the message breaks off.
  if (layout.name !== undefined) c.summary(layout.name);
  if (size !== undefined && size > c.remaining) {
    c.limit(size, misfit);
  } else if (misfit !== undefined && size === undefined) {
    const { outcome } = c.attempt((inner) => new Reading(inner, layout, false).message());
    if (outcome !== 'whole') c.limit(c.remaining + 1, misfit);
  }
  new Reading(c, layout).message();
  if (summarize === undefined) c.summary(describe, layout);
  else summarize(c);
  last.record = c.index;
  last.offset = c.position;
  if (!framed || c.available === 0) return;
  if (misfit !== undefined || c.position === c.start || !anotherFollows(c, layout))
    c.trailing(misfit);
}
