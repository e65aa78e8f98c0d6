/** The commands and results of a modem, whose numbers are parameters and not bytes. */
import { matchAt } from '../rows/row.js';

const MODEM_LINE = /\s*(?:(?:AT|at)[+^]\w|[+^][A-Z]{3,}[A-Z\d]*(?: ERROR)?:)/y;
/** Their PDU has a line of its own, and their long numbers are telephone numbers. */
const ABOUT_SMS = /\+(CM[GST]|CDS|CBM|CSCA)/i;
const SPACED_BYTES = /\b[\da-f]{2} [\da-f]{2} [\da-f]{2}\b/i;
const DATA = /(?<=,\s?")(?:[\da-f]{2})+"\s*$|(?<=[,=:"] ?)(?=0|\d*[a-f])(?:[\da-f]{2}){3,}"?\s*$/i;

export function isModemLine(text: string, from: number): boolean {
  return matchAt(MODEM_LINE, text, from) !== undefined && !SPACED_BYTES.test(text);
}

/** Where the hex starts that ends a line such as `+CSIM: 4,"9000"`, or -1. */
export function modemData(text: string): number {
  return ABOUT_SMS.test(text) ? -1 : text.search(DATA);
}
