/** Raw deflate, RFC 1951. Nothing marks it, so it is never guessed. */
import { defineDissector, type Cursor } from '../../plugin-api.js';
import { deflateFields } from './fields.js';
import { readMixUp } from './mix-ups.js';
import { Output } from './output.js';
import { deflateRules, inflateLimitRules } from './rules.js';
import { configure, options, type Settings } from './settings.js';
import { hasGzipMagic, isZlibHeader } from './signatures.js';
import { walkStream, type Trailer } from './walk.js';

const NO_TRAILER: Trailer = { name: '', length: 0, make: () => [] };

function looksWrapped(c: Cursor): boolean {
  if (c.available < 2) return false;
  return hasGzipMagic(c, c.start) || isZlibHeader(c.u8At(c.start), c.u8At(c.start + 1));
}

export const deflate = defineDissector<Settings>({
  name: 'deflate',
  title: 'Raw deflate',
  fields: [deflateFields],
  rules: [deflateRules, inflateLimitRules],
  options,
  configure,
  dissect(c, settings) {
    if (looksWrapped(c) && readMixUp(c, 'deflate')) return;
    const output = new Output(c, settings);
    const describe = () => `deflate, ${output.describeSizes(c)}`;
    output.collect(c, describe, () => {
      if (walkStream(c, output, NO_TRAILER, settings.dictionary).outcome === 'broken') c.giveUp();
      c.endHere();
    });
  },
});
