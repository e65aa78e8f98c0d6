import { defineDissector } from '../../plugin-api.js';
import { Version, withDefaults } from './dialect.js';
import { readMessage } from './message.js';
import { summarizer } from './summary.js';
import { QVariant } from './types/catalogue.js';

const DATE_TIME_ID = 16;
/** The id, date, time and spec of a QDateTime in a Qt 4.0 stream. */
const OLD_DATE_TIME_BYTES = 13;

/** The bytes inside `@Variant(…)`, a Qt 4.0 stream, or inside `@DateTime(…)`, a Qt 5.6 one. */
export const qsettings = defineDissector({
  name: 'qsettings',
  title: 'QSettings value',
  dissect(c) {
    const dateTime = c.remaining > OLD_DATE_TIME_BYTES && c.u32At(c.position) === DATE_TIME_ID;
    const dialect = withDefaults({ version: dateTime ? Version.QT_5_6 : Version.QT_4_0 });
    const listener = summarizer(c, 'QSettings');
    readMessage(c, { schema: [{ items: [{ type: QVariant }] }], dialect }, listener);
    c.trailing();
  },
});
