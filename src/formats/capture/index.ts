import type { InputFormat } from '../format.js';

export const captureFormats: readonly InputFormat[] = [];
