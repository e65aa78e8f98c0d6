import { DissectError } from '../../core/errors.js';
import type { View } from '../view.js';
import type { Writer } from '../writer.js';

export function htmlView(_writer: Writer): View {
  throw new DissectError('--format html is not built yet.');
}
