import type { Dissector } from '../../plugin-api.js';

export const rdsDissectors: readonly Dissector[] = [];
