import type { Dissector } from '../../plugin-api.js';

export const networkDissectors: readonly Dissector[] = [];
