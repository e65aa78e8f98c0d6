import { defineField, didYouMean, DissectError, type FieldDef } from '../../plugin-api.js';
import { Parser } from './language/parser.js';
import { preprocess } from './language/preprocess.js';
import { LayoutError } from './language/tokens.js';
import type { Variant } from './language/type-parser.js';
import { compose, type Composite, type Declared, type Type } from './language/types.js';
import { buildNodes, type Naming, type Node } from './nodes.js';

export interface LayoutSource extends Naming {
  readonly text: string;
  /** The file's name, or the option's, for messages. */
  readonly origin: string;
  readonly littleEndian: boolean;
  /** The struct that is the message. */
  readonly struct?: string;
}

export interface Layout {
  readonly source: LayoutSource;
  readonly root: Node;
  /** The name of its struct, if it has one. */
  readonly name: string | undefined;
  readonly padding: FieldDef;
  /** The other structs that could have been meant as the message. */
  readonly rivals: readonly string[];
}

function innermost(type: Type): Type {
  return type.kind === 'array' ? innermost(type.element) : type;
}

/** The structs that are part of no other. */
function outermost(composites: readonly Composite[]): Composite[] {
  const inner = new Set(
    composites.flatMap(({ members }) =>
      members.map(({ type }) => innermost(type)).map((t) => ('members' in t ? t.members : t)),
    ),
  );
  return composites.filter(({ members }) => !inner.has(members));
}

function chooseMessage(parser: Parser, bare: Declared[], source: LayoutSource, variant: Variant) {
  const { composites } = parser;
  const { struct, origin } = source;
  if (struct !== undefined) {
    const type = composites.find(({ names }) => names.includes(struct));
    if (type !== undefined) return { type, rivals: [] };
    const skipped =
      source.text.split(/\W+/).includes(struct) && ' If an #if hides it, #define what that tests.';
    const hint = didYouMean(
      struct,
      composites.flatMap(({ names }) => names),
    );
    throw new DissectError(`${origin} has no struct named "${struct}".${skipped || hint}`);
  }
  // In `struct { … } message;` the variable's name is of no interest.
  if (bare.length === 1 && 'members' in bare[0].type) return { type: bare[0].type, rivals: [] };
  if (bare.length > 0) {
    return { type: compose('struct', bare, { packed: variant.packed ?? true }), rivals: [] };
  }
  const candidates = outermost(composites);
  return { type: candidates.pop(), rivals: candidates.flatMap(({ names }) => names.slice(0, 1)) };
}

function build(source: LayoutSource, variant: Variant, littleEndian: boolean): Layout {
  const tokens = preprocess(source.text, littleEndian);
  const parser = new Parser(tokens, variant);
  const bare = parser.file();
  const stated = parser.pragmas.littleEndian ?? littleEndian;
  // The byte order also decides what `#if __BYTE_ORDER__ …` keeps.
  if (stated !== littleEndian && littleEndian === source.littleEndian) {
    return build(source, variant, stated);
  }
  const { type, rivals } = chooseMessage(parser, bare, source, variant);
  if (type === undefined || type.size === 0) {
    throw new DissectError(
      `${source.origin} describes no bytes. Write members: "u8 id; u16 len;".`,
    );
  }
  const root = buildNodes(type, stated, source, tokens.peek());
  const padding = defineField(`${source.prefix}.padding`, 'Padding');
  return { source, root, name: type.names[0], padding, rivals };
}

/** Throws a `DissectError` that names the place of a fault in the text. */
export function compile(source: LayoutSource, variant: Variant = {}): Layout {
  try {
    return build(source, variant, source.littleEndian);
  } catch (error) {
    if (!(error instanceof LayoutError)) throw error;
    const { line, column } = error.token;
    throw new DissectError(`${source.origin}: line ${line}, column ${column}: ${error.message}`);
  }
}

export function fieldsOf({ root, padding }: Layout): FieldDef[] {
  const named = [...root.walk()].filter(({ member }) => member?.name !== undefined);
  return [padding, ...named.map(({ def }) => def)];
}
