import type { InputFormat } from '../format.js';
import { qsettingsFormat } from './qsettings.js';

export const qtFormats: readonly InputFormat[] = [qsettingsFormat];
