import type { Dissector } from '../../plugin-api.js';

export const bluetoothDissectors: readonly Dissector[] = [];
