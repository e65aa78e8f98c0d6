import type { Dissector } from '../../plugin-api.js';

export const riffDissectors: readonly Dissector[] = [];
