import type { InputFormat } from '../format.js';

export const qtFormats: readonly InputFormat[] = [];
