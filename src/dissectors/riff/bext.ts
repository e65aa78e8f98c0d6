/** The broadcast extension of EBU Tech 3285. */
import { defineFields, type Cursor } from '../../plugin-api.js';
import type { Chunk } from './chunk-walk.js';
import { requireBytes } from './chunks.js';
import { readText } from './text.js';

const FIXED_BYTES = 602;
const NOT_MEASURED = 0x7fff;

export const bextFields = defineFields('wav.bext', {
  description: 'Description',
  originator: 'Originator',
  reference: 'Reference',
  date: 'Date',
  time: 'Time',
  time_reference: 'Time reference',
  version: 'Version',
  umid: 'UMID',
  loudness: { label: 'Loudness', unit: 'LUFS' },
  loudness_range: { label: 'Loudness range', unit: 'LU' },
  true_peak: { label: 'True peak', unit: 'dBTP' },
  max_momentary: { label: 'Momentary max', unit: 'LUFS' },
  max_short_term: { label: 'Short-term max', unit: 'LUFS' },
  reserved: 'Reserved',
  coding_history: 'Coding history',
});
const F = bextFields;

export function readBext(c: Cursor, chunk: Chunk, sampleRate: number | undefined): void {
  requireBytes(c, chunk, FIXED_BYTES);
  readText(c, F.description, 256);
  readText(c, F.originator, 32);
  readText(c, F.reference, 32);
  readText(c, F.date, 10);
  readText(c, F.time, 8);
  readTimeReference(c, sampleRate);
  const version = c.u16(F.version);
  if (version >= 1) c.bytes(F.umid, 64);
  if (version >= 2) readLoudness(c);
  c.bytes(F.reserved, chunk.body + FIXED_BYTES - c.position);
  if (c.remaining > 0) readText(c, F.coding_history, c.remaining);
}

/** It counts frames since midnight, in a low and a high word. */
function readTimeReference(c: Cursor, sampleRate: number | undefined): void {
  const frames = BigInt(c.u32At(c.position)) + (BigInt(c.u32At(c.position + 4)) << 32n);
  c.take(F.time_reference, 8, frames);
  const seconds = sampleRate ? Number(frames) / sampleRate : Infinity;
  if (seconds >= 24 * 3600) return;
  c.show(() => `${frames} (${new Date(seconds * 1000).toISOString().slice(11, 23)})`);
}

function readLoudness(c: Cursor): void {
  for (const def of [
    F.loudness,
    F.loudness_range,
    F.true_peak,
    F.max_momentary,
    F.max_short_term,
  ]) {
    const hundredths = (c.u16At(c.position) << 16) >> 16;
    c.take(def, 2, hundredths === NOT_MEASURED ? null : hundredths / 100);
    if (hundredths === NOT_MEASURED) c.show('not measured');
  }
}
