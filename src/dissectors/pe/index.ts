import type { Dissector } from '../../plugin-api.js';
import { codeview } from './codeview.js';
import { coff } from './coff.js';
import { mz } from './mz.js';
import { pe } from './pe.js';

export const peDissectors: readonly Dissector[] = [pe, mz, coff, codeview];
