/** Trial runs, which inflate without naming or reporting anything. */
import { adler32, type Cursor } from '../../plugin-api.js';
import { DYNAMIC, Inflater, STORED } from './inflater.js';
import type { History, Sink } from './window.js';

const SAMPLE_BYTES = 128 * 1024;
const SAMPLE_OUTPUT_BYTES = 1024 * 1024;

export interface Probe {
  /** `sound`: no fault in as much as a trial reads. `flushed`: the data ends on a flush marker. */
  readonly outcome: 'finished' | 'sound' | 'flushed' | 'cut' | 'broken';
  /** The offset after the last byte read. */
  readonly end: number;
  /** A stored length or a code table held together, as they hardly ever do by chance. */
  readonly structured: boolean;
  readonly adler: number;
}

let trialInflater: Inflater | undefined;

function startTrial(c: Cursor, bit: number, end: number): Inflater {
  trialInflater ??= new Inflater();
  trialInflater.input.open(c, bit, end);
  return trialInflater;
}

/** Inflates the start of the deflate stream at `offset`. */
export function probe(c: Cursor, offset: number, history?: History): Probe {
  const end = Math.min(c.captured, offset + SAMPLE_BYTES);
  const inflater = startTrial(c, offset * 8, end);
  const { input, window } = inflater;
  let adler = 1;
  const sink: Sink = { write: (bytes) => void (adler = adler32(bytes, adler)) };
  window.open(history, SAMPLE_OUTPUT_BYTES, sink);
  let structured = false;
  let outcome: Probe['outcome'] | undefined;
  while (outcome === undefined) {
    let obstacle = inflater.readHeader();
    const { type } = inflater;
    structured ||= obstacle === undefined && (type === STORED || type === DYNAMIC);
    obstacle ??= inflater.readData();
    if (typeof obstacle === 'object') outcome = 'broken';
    else if (obstacle !== undefined)
      outcome = obstacle === 'cut' && end === c.captured ? 'cut' : 'sound';
    else if (inflater.final) outcome = 'finished';
    else if (type === STORED && inflater.length === 0 && input.nextByte === c.end)
      outcome = 'flushed';
  }
  if (outcome === 'finished') window.deliver();
  return { outcome, end: input.nextByte, structured, adler };
}

/** On a TCP stream, waits for the deflate data at the cursor and its trailer, and ends the layer there. */
export function awaitEnd(c: Cursor, trailerBytes: number, limit: number): void {
  const inflater = startTrial(c, c.position * 8, c.captured);
  inflater.window.open('unknown', limit, undefined);
  let obstacle;
  do obstacle = inflater.readHeader() ?? inflater.readData();
  while (obstacle === undefined && !inflater.final);
  if (obstacle === 'cut') c.needMore();
  c.limit(obstacle === undefined ? inflater.input.nextByte + trailerBytes - c.start : c.length);
}
