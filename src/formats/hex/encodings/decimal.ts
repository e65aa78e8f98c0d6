import { TextReader } from '../lines/text-reader.js';
import { matchAt, quoted, refusal, Row, skip, type Line } from '../rows/row.js';

const FORM = 'decimal numbers';
/** A label or a declaration, up to the bracket or sign that the numbers follow. */
const PREFIX =
  /\s*(?:>+|\[\d+\](?=\s+\d)|(?:[^\d\s[({-]|\[\d*\]\w).{0,200}?(?:[=:]|[[({](?!\d+[\])]\s*[\w=[{]))(?=\s*(?:$|-?\d|\(byte\))))/y;
const SEPARATORS = /(?:[\s,;:|"'`()[\]{}]|\(byte\)|byte\)|\/\*.*?\*\/|(?<=\d)-(?=\d))*/y;
const NUMBER = /[-+]?\d+(?![\w.]*\w)/y;
const COMMENT = /#|\/\/|--/y;

/** Numbers from -128 to 255, as Java, Go, JavaScript and `od -An -tu1` print bytes. */
export class DecimalReader extends TextReader {
  protected readonly nothingFound = 'this text holds no decimal numbers.';

  protected read(line: Line): undefined {
    const text = line.text.replace(/(#|\/\/).*/, '');
    const from = line.indent > 0 ? 0 : skip(PREFIX, text, 0);
    const words = line.indent === 0 && matchAt(/\s*(`{3}|\p{L})/uy, text, from) !== undefined;
    // A title may have a number or two in it, but a row of them must not be passed over.
    if (!words || /\d[\s,]+\d{1,3}[\s,]+\d/.test(text)) this.readNumbers(line, text, from);
    const blank = line.indent === 0 && line.text.trim() === '';
    if (this.split === 'line' ? !line.unfinished : this.split === 'blank' && blank) this.finish();
  }

  private readNumbers(line: Line, text: string, from: number): void {
    const row = new Row(line, 'decimal');
    let at = skip(SEPARATORS, text, from);
    while (at < text.length && !matchAt(COMMENT, text, at)) {
      const number = matchAt(NUMBER, text, at)?.[0];
      const value = Number(number);
      if (number === undefined || value < -128 || value > 255) {
        const word = quoted(/[^\s,;\])}]*/.exec(text.slice(at))?.[0] ?? '');
        throw refusal(line, at, `${word} is not a whole number from -128 to 255.`);
      }
      row.push(value & 0xff, at, at + number.length);
      at = skip(SEPARATORS, text, at + number.length);
    }
    this.record.add(row);
  }

  protected finish(): void {
    this.record.end(FORM);
  }
}
