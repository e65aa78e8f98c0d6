import type { Dissector } from '../../plugin-api.js';

export const canDissectors: readonly Dissector[] = [];
