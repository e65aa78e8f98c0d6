import { jsonString } from '../output/safe-text.js';
import type { Report } from './report.js';

/** One line, with the input's text escaped as in every other JSON output. */
export function reportJson(report: Report): string {
  const json = JSON.stringify(report);
  return `${json.replace(/[\x7f-\uffff]+/g, (text) => jsonString(text).slice(1, -1))}\n`;
}
