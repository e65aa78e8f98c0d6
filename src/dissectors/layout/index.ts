import type { Dissector } from '../../plugin-api.js';

export const layoutDissectors: readonly Dissector[] = [];
