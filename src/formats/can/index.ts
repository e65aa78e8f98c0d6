import type { InputFormat } from '../format.js';

export const canFormats: readonly InputFormat[] = [];
