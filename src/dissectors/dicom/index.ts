import type { Dissector } from '../../plugin-api.js';

export const dicomDissectors: readonly Dissector[] = [];
