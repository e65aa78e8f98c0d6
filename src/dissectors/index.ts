import type { Dissector } from '../plugin-api.js';
import { bcdDissectors } from './bcd/index.js';
import { bluetoothDissectors } from './bluetooth/index.js';
import { canDissectors } from './can/index.js';
import { deflateDissectors } from './deflate/index.js';
import { dicomDissectors } from './dicom/index.js';
import { layoutDissectors } from './layout/index.js';
import { networkDissectors } from './network/index.js';
import { peDissectors } from './pe/index.js';
import { qtDissectors } from './qt/index.js';
import { rdsDissectors } from './rds/index.js';
import { riffDissectors } from './riff/index.js';
import { smsDissectors } from './sms/index.js';
import { streamsDissectors } from './streams/index.js';

/** Where two guesses score the same, the earlier dissector wins. */
export const builtInDissectors: readonly Dissector[] = [
  ...networkDissectors,
  ...streamsDissectors,
  ...deflateDissectors,
  ...riffDissectors,
  ...qtDissectors,
  ...bcdDissectors,
  ...bluetoothDissectors,
  ...canDissectors,
  ...layoutDissectors,
  ...rdsDissectors,
  ...smsDissectors,
  ...dicomDissectors,
  ...peDissectors,
];
