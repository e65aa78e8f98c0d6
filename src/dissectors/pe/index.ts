import type { Dissector } from '../../plugin-api.js';

export const peDissectors: readonly Dissector[] = [];
