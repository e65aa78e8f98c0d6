import { DissectError } from '../core/errors.js';
import { didYouMean } from '../core/nearest.js';
import { bluetoothFormats } from './bluetooth/index.js';
import { canFormats } from './can/index.js';
import { captureFormats } from './capture/index.js';
import type { InputFormat } from './format.js';
import { hexFormats } from './hex/index.js';
import { qtFormats } from './qt/index.js';
import { rawFormat } from './raw.js';

/** In the order of detection: hex text would take most logs for bytes, so it comes after them. */
export const inputFormats: readonly InputFormat[] = [
  ...captureFormats,
  ...bluetoothFormats,
  ...canFormats,
  ...qtFormats,
  ...hexFormats,
  rawFormat,
];

export function formatNamed(name: string): InputFormat {
  const found = inputFormats.find((format) => format.name === name.toLowerCase());
  if (found !== undefined) return found;
  const names = inputFormats.map((format) => format.name);
  const hint = didYouMean(name, names) || ` Choose from ${names.join(', ')}.`;
  throw new DissectError(`no input form is named "${name}".${hint}`);
}
