import type { Dissector } from '../../plugin-api.js';

export const deflateDissectors: readonly Dissector[] = [];
