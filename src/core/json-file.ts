/** JSON that people edit: comments are allowed, and every complaint names its line. */
import { createRequire } from 'node:module';
import type * as Jsonc from 'jsonc-parser';
import { DissectError, isDissectError } from './errors.js';
import { didYouMean } from './nearest.js';

const SYNTAX: Readonly<Record<string, string>> = {
  InvalidSymbol: 'this is not JSON; names and text go in double quotes',
  PropertyNameExpected: 'expected a name in double quotes',
  ValueExpected: 'expected a value',
  ColonExpected: 'expected ":"',
  CommaExpected: 'expected "," before this',
  CloseBraceExpected: 'expected "}"',
  CloseBracketExpected: 'expected "]"',
  EndOfFileExpected: 'nothing may follow the last "}"',
  UnexpectedEndOfString: 'this quote is never closed',
  UnexpectedEndOfComment: 'this comment is never closed',
  InvalidEscapeCharacter: 'a backslash must be doubled; paths may use "/"',
};

export interface JsonText {
  readonly name: string;
  readonly text: string;
}

function errorAt({ name, text }: JsonText, offset: number, message: string): DissectError {
  const lines = text.slice(0, offset).split('\n');
  const column = lines[lines.length - 1].length + 1;
  return new DissectError(`${name}: line ${lines.length}, column ${column}: ${message}`);
}

/** A value in a file. Each getter refuses a value of another type. */
export class JsonValue {
  /** `label` is how messages call it. */
  private constructor(
    private readonly file: JsonText,
    private readonly node: Jsonc.Node,
    private readonly label: string,
  ) {}

  static parse(file: JsonText): JsonValue {
    const { parseTree, printParseErrorCode } = createRequire(import.meta.url)(
      'jsonc-parser',
    ) as typeof Jsonc;
    const conflict = file.text.search(/^<{7} /m);
    if (conflict >= 0) throw errorAt(file, conflict, 'a merge conflict is not resolved.');
    const errors: Jsonc.ParseError[] = [];
    let root: Jsonc.Node | undefined;
    try {
      root = parseTree(file.text, errors, { allowTrailingComma: true });
    } catch {
      throw errorAt(file, 0, 'it nests too deep.');
    }
    if (errors.length === 0 && root !== undefined) return new JsonValue(file, root, 'the file');
    const [{ error, offset }] = errors;
    throw errorAt(
      file,
      offset,
      `${SYNTAX[printParseErrorCode(error)] ?? 'this is not valid JSON'}.`,
    );
  }

  refuse(message: string, at = this.node): never {
    throw errorAt(this.file, at.offset, message);
  }

  /** Runs `use`, and puts this value's place before its complaint. */
  blame<T>(use: () => T): T {
    try {
      return use();
    } catch (error) {
      if (!isDissectError(error)) throw error;
      this.refuse(error.message);
    }
  }

  string(): string {
    const text = this.of('string', 'text in double quotes').value as string;
    return text.trim() === '' ? this.refuse(`${this.label} is empty.`) : text;
  }

  number(): number {
    return this.of('number', 'a number').value as number;
  }

  boolean(): boolean {
    return this.of('boolean', 'true or false').value as boolean;
  }

  choice<T extends string>(choices: readonly T[]): T {
    const given = String(this.node.value ?? this.node.type);
    const found = choices.find((choice) => choice === given);
    if (found !== undefined) return found;
    const hint = didYouMean(given, choices);
    this.refuse(`${this.label} takes ${choices.join(', ')}; not "${given}".${hint}`);
  }

  /** A single value counts as a list of one. */
  list(): JsonValue[] {
    if (this.node.type !== 'array') return [this];
    const label = `an item of ${this.label}`;
    return (this.node.children ?? []).map((item) => new JsonValue(this.file, item, label));
  }

  /** An object's members. With `known`, any other name is refused as an unknown `noun`. */
  members(known?: readonly string[], noun = 'key'): Map<string, JsonValue> {
    const members = new Map<string, JsonValue>();
    for (const { children: [key, value] = [] } of this.of('object', 'an object in { }').children ??
      []) {
      const name = key.value as string;
      if (members.has(name)) this.refuse(`"${name}" is given twice.`, key);
      if (known !== undefined && !known.includes(name)) {
        const all = known.length <= 16 ? ` Choose from ${known.join(', ')}.` : '';
        this.refuse(`no ${noun} is named "${name}".${didYouMean(name, known) || all}`, key);
      }
      members.set(name, new JsonValue(this.file, value, `"${name}"`));
    }
    return members;
  }

  private of(type: Jsonc.NodeType, wanted: string): Jsonc.Node {
    return this.node.type === type ? this.node : this.refuse(`${this.label} must be ${wanted}.`);
  }
}

/** Files of every earlier version stay readable; only a later one is refused. */
export function verifyVersion(value: JsonValue, newest: number): void {
  const version = value.number();
  if (!Number.isInteger(version) || version < 1) value.refuse(`"version" must be ${newest}.`);
  if (version > newest) {
    value.refuse(
      `this is format version ${version}, and this release reads up to ${newest}. Upgrade dissect.`,
    );
  }
}
