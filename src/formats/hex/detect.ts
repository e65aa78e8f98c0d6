import { headLines } from '../text/lines.js';
import { isHeaderLine, isToolBanner } from './lines/banners.js';

/** Shapes that words and tables of numbers do not have. */
const BYTES = new RegExp(
  [
    String.raw`(?:\b[\da-f]{1,2}[ :,;-] ?){3}[\da-f]{2}\b`,
    String.raw`(?:\b[\da-f]{4} +){3}`,
    String.raw`(?:0x[\da-f]{1,2}\b[\s,]+(?:\(byte\) ?)?){2}0x|(?:\b[\da-f]{2}h\b[\s,]*){3}`,
    String.raw`(?:\bx[\da-f]{2}[ ,]*){3}|\[\w+u8[;,] |^\s*[\da-f]+:\t[\da-f]{2,8} .*\t`,
    String.raw`\\x[\da-f]{2}.*\\x[\da-f]{2}`,
    String.raw`^\W*(?:0x)?(?:0{4}|0[\da-f]{5,15}|[\da-f]{7,15}0)h?[:│|]?\s+(?:0x)?[\da-f]{2}`,
    String.raw`^\s*(?:[\da-f]{2} ){2,}(?:[\da-f]{2}\b|[-:;#/] )|(?:\\\d{1,3}){4}`,
    String.raw`^\W*(?:[a-z]+ ?[:=] *)?(?:(?:0x)?[\da-f]{2}[\s,]*)+\W*(?:(?:#|//|;).*)?$`,
  ].join('|'),
  'i',
);
const NEUTRAL =
  /^[\W\d]*$|^\s*(#|\/\/|;|\/\*|```)|^\W*\d\d:\d\d:\d\d|[{[]\s*$|_len = |^\s*(Offset|Path:|Label:)/;
/** Rows of a table of decimal numbers or dates, which could be read as hex too. */
const TABLE = /^(?!\s*0\d)[\d\s.:/TZ"+-]+([,;\t][^,;\t]*)+$|^\s*[1-9]\d*\s*$/;
const PROGRAM = /^\s*(import|export|package|class|def|func|function|fn|return)\s/;
const LONGEST_SAMPLE = 400;

function holdsBytes(line: string): boolean {
  if (TABLE.test(line) && !/[,;\t] ?(\d[a-f]|[a-f][\da-f]|0\d)\b(?![.:/-])/i.test(line))
    return false;
  return BYTES.test(line);
}

/** Whether the text is mostly hex bytes, as opposed to words or code that mention some. */
export function looksLikeHex(head: Uint8Array): boolean {
  let [bytes, words, described, program] = [0, 0, false, false];
  for (const whole of headLines(head, 300)) {
    const line = whole.slice(0, LONGEST_SAMPLE);
    program ||= PROGRAM.test(line);
    described ||= bytes + words < LONGEST_SAMPLE && isToolBanner(line);
    if (!/^\s*(#|\/\/)/.test(line) && holdsBytes(line)) bytes += line.length;
    else if (!NEUTRAL.test(line) && !(line.length < 40 && isHeaderLine(line))) words += line.length;
  }
  return bytes > 0 && (described || bytes >= words * (program ? 10 : 1));
}
