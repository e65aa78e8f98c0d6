/** QSettings INI text. Each value that holds bytes is a record. */
import { defineRules } from '../../core/declarations.js';
import { DissectError } from '../../core/errors.js';
import { InputRecord, type InputFinding } from '../../core/input.js';
import type { InputFormat, RecordSink } from '../format.js';
import { latin1 } from '../text/encoding.js';
import { LineReader } from '../text/lines.js';
import { close, elementsOf, type Element } from './escapes.js';

const rules = defineRules('qsettings', {
  syntax: {
    severity: 'error',
    title: 'A value is written as QSettings writes it',
    explanation:
      'Between "@Variant(", "@DateTime(" or "@ByteArray(" and the closing parenthesis, each ' +
      'character or escape is one byte. Editing the file by hand easily breaks that.',
    spec: 'Qt documentation, QSettings, "enum QSettings::Format"',
    causes: {
      unclosed: 'The closing parenthesis is missing, so Qt reads the value as a plain string.',
      'not-a-byte': 'A character or escape is above 255.',
    },
  },
});

/** A key holds no space, so the text column of a hex dump never matches. */
const BINARY_VALUE =
  /^[ \t\xa0\xc2]*(?:[^\s=]+[ \t]*=(?:.*,)?[ \t]*)?"?@(?:Variant|DateTime|ByteArray)\(/m;
const SECTION = /^\s*\[(.*)\]\s*$/;
const COMMENT = /^\s*[;#]/;
const KEY = /^(?!\s*"?@)([^=]*)=/;

function unescapeKey(key: string): string {
  return key
    .trim()
    .replaceAll('\\', '/')
    .replace(/%U([\da-f]{4})|%([\da-f]{2})/gi, (_, wide?: string, narrow?: string) =>
      String.fromCharCode(parseInt(wide ?? narrow ?? '', 16)),
    );
}

class SettingsReader extends LineReader {
  private readonly input = new InputRecord();
  private group = '';
  private values = 0;

  constructor(private readonly sink: RecordSink) {
    super();
    sink.form('QSettings text');
  }

  protected line(text: string): void {
    const section = SECTION.exec(text)?.[1];
    if (section !== undefined) {
      this.group = /^general$/i.test(section) ? '' : `${unescapeKey(section)}/`;
    } else if (!COMMENT.test(text) && text.includes('@')) {
      const key = KEY.exec(text);
      const name = key === null ? undefined : this.group + unescapeKey(key[1]);
      for (const element of elementsOf(text, key?.[0].length ?? 0)) {
        if (element.tag !== undefined) this.value(element, name, text.length);
      }
    }
  }

  protected finish(): void {
    if (this.values > 0) return;
    throw new DissectError('line 1: no @Variant(…), @DateTime(…) or @ByteArray(…) value follows.');
  }

  private value(element: Element, key: string | undefined, lineLength: number): void {
    const { input, lineNumber: line } = this;
    const { codes, columns, tag } = element;
    this.values++;
    const fault = faultIn(element, lineLength);
    if (fault !== undefined) {
      this.sink.finding({ ...fault, rule: rules.syntax, line });
      return;
    }
    input.setBytes(Uint8Array.from(codes));
    input.dissector = tag === 'ByteArray' ? undefined : 'qsettings';
    input.line = line;
    input.channel = key;
    input.locate = (offset) => ({ line, column: columns.at(offset) ?? lineLength });
    this.sink.record(input);
  }
}

function faultIn(element: Element, lineLength: number): Omit<InputFinding, 'rule'> | undefined {
  const { codes, columns, tag } = element;
  if (!close(element)) {
    const message = `"@${tag}(" is never closed, so Qt reads the value as a plain string.`;
    return { cause: 'unclosed', column: lineLength, message };
  }
  const wide = codes.findIndex((code) => code > 0xff);
  if (wide < 0) return undefined;
  const message =
    'This character is above 255, so it is no byte. An escape takes every digit that follows: ' +
    'write such a digit as an escape too, as in \\x1\\x61.';
  return { cause: 'not-a-byte', column: columns[wide], message };
}

export const qsettingsFormat: InputFormat = {
  name: 'qsettings',
  title: 'QSettings text with @Variant(…), @DateTime(…) or @ByteArray(…)',
  extensions: [],
  text: true,
  rules: [rules],
  detect: (head) => head.includes(0x40) && BINARY_VALUE.test(latin1(head)),
  open: (sink) => new SettingsReader(sink),
};
