import { plural, type Cursor, type Value } from '../../plugin-api.js';
import type { Listener } from './message.js';

const ITEMS_SHOWN = 3;
const LONGEST_TEXT = 60;

function brief(type: string, value: Value): string {
  if (typeof value === 'string') {
    const text = value.length > LONGEST_TEXT ? `${value.slice(0, LONGEST_TEXT)}…` : value;
    return `${type} "${text.replace(/[\ud800-\udbff]…$/, '…')}"`;
  }
  return typeof value === 'object' ? type : `${type} ${value}`;
}

/** Keeps the layer's summary up to date item by item, since a reading may end at any of them. */
export function summarizer(c: Cursor, prefix: string): Listener {
  const shown: [string, Value][] = [];
  let more = 0;
  const describe = () => {
    const items = shown.map(([type, value]) => brief(type, value)).join(', ');
    return `${prefix}: ${items}${more > 0 ? ` and ${plural(more, 'more item')}` : ''}`;
  };
  c.summary(prefix);
  return (type, value) => {
    if (shown.length < ITEMS_SHOWN) shown.push([type.name, value]);
    else more++;
    c.summary(describe);
  };
}
