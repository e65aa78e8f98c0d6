import type { Dissector } from '../../plugin-api.js';

export const smsDissectors: readonly Dissector[] = [];
