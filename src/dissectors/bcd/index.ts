import type { Dissector } from '../../plugin-api.js';

export const bcdDissectors: readonly Dissector[] = [];
