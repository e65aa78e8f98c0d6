import type { Dissector } from '../../plugin-api.js';
import { layout } from './layout.js';
import { shippedLayouts } from './shipped.js';

export const layoutDissectors: readonly Dissector[] = [layout, ...shippedLayouts];
