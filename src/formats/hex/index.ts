import type { InputFormat } from '../format.js';

export const hexFormats: readonly InputFormat[] = [];
