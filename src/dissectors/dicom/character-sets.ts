/** Text in the character sets that SpecificCharacterSet can name. */
import { isAscii } from 'node:buffer';

const ESCAPE = '\x1b';

/** Each set's ISO-IR number, the escape sequence that selects it, and TextDecoder's name for it. */
const SETS: readonly (readonly [string, string | undefined, string])[] = [
  ['6', '(B', 'latin1'],
  ['13', ')I', 'shift_jis'],
  ['14', '(J', 'shift_jis'],
  ['58', '$)A', 'gbk'],
  ['87', '$B', 'iso-2022-jp'],
  ['100', '-A', 'latin1'],
  ['101', '-B', 'iso-8859-2'],
  ['109', '-C', 'iso-8859-3'],
  ['110', '-D', 'iso-8859-4'],
  ['126', '-F', 'iso-8859-7'],
  ['127', '-G', 'iso-8859-6'],
  ['138', '-H', 'iso-8859-8'],
  ['144', '-L', 'iso-8859-5'],
  ['148', '-M', 'iso-8859-9'],
  ['149', '$)C', 'euc-kr'],
  ['166', '-T', 'windows-874'],
  ['192', undefined, 'utf-8'],
  ['203', '-b', 'iso-8859-15'],
  ['GB18030', undefined, 'gb18030'],
  ['GBK', undefined, 'gbk'],
];

function decodeAs(label: string, bytes: string): string {
  return new TextDecoder(label).decode(Buffer.from(bytes, 'latin1'));
}

/** What follows an escape character, up to the next one. */
function decodeSwitched(part: string): string {
  const [, escape = '', label] = SETS.find(([, start]) => start && part.startsWith(start)) ?? [];
  if (label === undefined) return ESCAPE + part;
  // That decoder alone wants to see the escape sequence itself.
  return decodeAs(label, label === 'iso-2022-jp' ? ESCAPE + part : part.slice(escape.length));
}

/** `initial` is the first value of SpecificCharacterSet. */
export function decodeText(bytes: Uint8Array, initial: string): string {
  const raw = Buffer.from(bytes).toString('latin1');
  if (isAscii(bytes) && !raw.includes(ESCAPE)) return raw;
  const name = initial.replace(/^ISO.(2022 )?IR /, '');
  const [first, ...switched] = raw.split(ESCAPE);
  const label = SETS.find(([number]) => number === name)?.[2] ?? 'latin1';
  return decodeAs(label, first) + switched.map(decodeSwitched).join('');
}
