import type { Dissector } from '../../plugin-api.js';

export const streamsDissectors: readonly Dissector[] = [];
