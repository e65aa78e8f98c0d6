import type { Dissector } from '../../plugin-api.js';
import { qcompress } from './qcompress.js';
import { qdatastream } from './qdatastream.js';
import { qsettings } from './qsettings.js';

export const qtDissectors: readonly Dissector[] = [qdatastream, qcompress, qsettings];
