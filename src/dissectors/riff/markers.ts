/** Cue points, their labels, and the loops of a sampler. */
import { defineFields, plural, type Cursor, type FieldDef } from '../../plugin-api.js';
import type { Chunk } from './chunk-walk.js';
import { requireBytes } from './chunks.js';
import { readId, readText } from './text.js';
import { wavRules } from './wav-declarations.js';

/** The size of a cue point, and of a loop. */
const ENTRY_BYTES = 24;

export const cueFields = defineFields('wav.cue', {
  count: 'Cue points',
  point: 'Cue point',
  id: 'Cue id',
  position: 'Position',
  chunk_id: 'In chunk',
  chunk_start: 'Chunk start',
  block_start: 'Block start',
  frame: 'Frame',
  label: 'Label',
  note: 'Note',
  length: { label: 'Length', unit: 'frames' },
  purpose: 'Purpose',
  country: 'Country',
  language: 'Language',
  dialect: 'Dialect',
  code_page: 'Code page',
  text: 'Text',
});

export const samplerFields = defineFields('wav.smpl', {
  manufacturer: { label: 'Manufacturer', display: 'hex' },
  product: 'Product',
  period: { label: 'Sample period', unit: 'ns' },
  note: 'MIDI note',
  pitch_fraction: 'Pitch fraction',
  smpte_format: 'SMPTE format',
  smpte_offset: { label: 'SMPTE offset', display: 'hex' },
  loop_count: 'Loops',
  data_size: 'Data size',
  loop: 'Loop',
  loop_id: 'Cue id',
  loop_type: { label: 'Type', names: { 0: 'forward', 1: 'alternating', 2: 'backward' } },
  loop_start: 'Start',
  loop_end: 'End',
  loop_fraction: 'Fraction',
  play_count: { label: 'Play count', names: { 0: 'endless' } },
  data: 'Sampler data',
});

/** Reads the number of a frame, which must lie from `least` to the end of the audio. */
function readFrame(c: Cursor, def: FieldDef, frames: number | undefined, least = 0): number {
  const offset = c.position;
  const actual = c.u32(def);
  const fail = (message: string) => c.fail(wavRules.marker, { offset, length: 4, actual, message });
  if (frames === undefined) return actual;
  if (actual > frames)
    fail(`Frame ${actual} lies past the audio, which has ${plural(frames, 'frame')}.`);
  else if (actual < least) fail(`The loop ends at frame ${actual}, before its start at ${least}.`);
  else c.pass(wavRules.marker, offset, 4, actual);
  return actual;
}

export function readCue(c: Cursor, chunk: Chunk, frames: number | undefined): void {
  const F = cueFields;
  requireBytes(c, chunk, 4);
  const count = c.u32(F.count);
  requireBytes(c, chunk, count * ENTRY_BYTES);
  for (let i = 0; i < count; i++) {
    c.open(F.point);
    const id = c.u32(F.id);
    c.u32(F.position);
    readId(c, F.chunk_id);
    c.u32(F.chunk_start);
    c.u32(F.block_start);
    const frame = readFrame(c, F.frame, frames);
    c.close();
    c.show(() => `${id}, at frame ${frame}`);
  }
}

/** A chunk in a list of type `adtl`. */
export function readLabel(c: Cursor, chunk: Chunk): void {
  const F = cueFields;
  if (chunk.id === 'labl' || chunk.id === 'note') {
    requireBytes(c, chunk, 4);
    c.u32(F.id);
    readText(c, chunk.id === 'labl' ? F.label : F.note, c.remaining);
  } else if (chunk.id === 'ltxt') {
    requireBytes(c, chunk, 20);
    c.u32(F.id);
    c.u32(F.length);
    readId(c, F.purpose);
    for (const def of [F.country, F.language, F.dialect, F.code_page]) c.u16(def);
    if (c.remaining > 0) readText(c, F.text, c.remaining);
  }
}

export function readSampler(c: Cursor, chunk: Chunk, frames: number | undefined): void {
  const F = samplerFields;
  requireBytes(c, chunk, 36);
  for (const def of [F.manufacturer, F.product, F.period, F.note, F.pitch_fraction]) c.u32(def);
  c.u32(F.smpte_format);
  c.u32(F.smpte_offset);
  const count = c.u32(F.loop_count);
  c.u32(F.data_size);
  requireBytes(c, chunk, count * ENTRY_BYTES);
  for (let i = 0; i < count; i++) readLoop(c, frames);
  c.rest(F.data);
}

function readLoop(c: Cursor, frames: number | undefined): void {
  const F = samplerFields;
  c.open(F.loop);
  c.u32(F.loop_id);
  c.u32(F.loop_type);
  const start = readFrame(c, F.loop_start, frames);
  const end = readFrame(c, F.loop_end, start > (frames ?? 0) ? undefined : frames, start);
  c.u32(F.loop_fraction);
  c.u32(F.play_count);
  c.close();
  c.show(() => `frames ${start} to ${end}`);
}
