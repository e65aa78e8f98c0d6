import type { Dissector } from '../../plugin-api.js';
import { deflate } from './deflate.js';
import { gzip } from './gzip.js';
import { zlib } from './zlib.js';

export const deflateDissectors: readonly Dissector[] = [deflate, zlib, gzip];
