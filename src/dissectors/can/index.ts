import type { Dissector } from '../../plugin-api.js';
import { can } from './frame.js';

export const canDissectors: readonly Dissector[] = [can];
