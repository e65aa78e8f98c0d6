import type { InputFormat } from '../format.js';

export const bluetoothFormats: readonly InputFormat[] = [];
