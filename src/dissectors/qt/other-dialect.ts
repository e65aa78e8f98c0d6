/** The right types under the wrong settings fail far from the cause, so the settings are tried. */
import type { Cursor } from '../../plugin-api.js';
import { rules } from './declarations.js';
import { releaseOf, Version, type Dialect } from './dialect.js';
import { readMessages, type Listener, type Reading } from './message.js';

/** Each trial reads all the bytes again. */
const LONGEST_TRIED = 64 * 1024;
const VERSIONS = [Version.LATEST, Version.QT_5_13, Version.QT_5_0, Version.QT_4_6, Version.QT_4_0];

/** The dialects that differ in one setting. A wrong byte order shows at the first length. */
function neighbours(dialect: Dialect): [option: string, Dialect][] {
  const { single } = dialect;
  return [
    [`--qt-float ${single ? 'double' : 'single'}`, { ...dialect, single: !single }],
    ...VERSIONS.filter((version) => version !== dialect.version).map(
      (version): [string, Dialect] => [
        `--qt-version ${releaseOf(version)}`,
        { ...dialect, version },
      ],
    ),
  ];
}

/** Whether the reading has no error, and its last item ends with the last byte. */
function fitsExactly(c: Cursor, reading: Reading): boolean {
  let end = c.position;
  const { outcome, errors } = c.attempt((trial) =>
    readMessages(trial, reading, (_type, _value, itemEnd) => void (end = itemEnd)),
  );
  return outcome === 'whole' && errors === 0 && end === c.end;
}

function optionThatFits(c: Cursor, reading: Reading): string | undefined {
  if (c.missing > 0 || c.available > LONGEST_TRIED || fitsExactly(c, reading)) return undefined;
  const fits = ([, dialect]: [string, Dialect]) => fitsExactly(c, { ...reading, dialect });
  return neighbours(reading.dialect).find(fits)?.[0];
}

/** Reads with the user's types. The advice follows the fault, even one that ends the reading. */
export function readWithAdvice(c: Cursor, reading: Reading, listener: Listener): void {
  const offset = c.position;
  const option = optionThatFits(c, reading);
  try {
    readMessages(c, reading, listener);
  } finally {
    if (option !== undefined) {
      const message = `With ${option}, these types fit the bytes exactly. Did the writer set that?`;
      c.unverified(rules.types, { offset, cause: 'settings', message });
    }
  }
}
