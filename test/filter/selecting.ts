import { expect } from 'vitest';
import { EVERYTHING, FAILURES_ONLY, widen } from '../../src/core/recorder.js';
import { compileFilter } from '../../src/filter/index.js';
import { sourceOfBytes } from '../../src/formats/source.js';
import { dissectSource } from '../../src/run/input-run.js';
import { setupOf } from '../../src/run/library.js';
import { CAPTURE } from './capture.js';

export const SETUP = setupOf({});

/** The numbers of the records that match, which must not depend on how much is recorded. */
export async function selected(text, input = CAPTURE, setup = SETUP) {
  const filter = compileFilter(text, setup);
  const select = async (recording) => {
    const found = [];
    const record = (record) => filter.matches(record) && found.push(record.index);
    await dissectSource(sourceOfBytes('input', input), { setup, recording, read: {} }, { record });
    return found;
  };
  const found = await select(widen(FAILURES_ONLY, filter));
  expect(await select(EVERYTHING)).toEqual(found);
  return found;
}
