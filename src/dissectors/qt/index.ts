import type { Dissector } from '../../plugin-api.js';

export const qtDissectors: readonly Dissector[] = [];
