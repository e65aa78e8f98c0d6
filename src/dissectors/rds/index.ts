import type { Dissector } from '../../plugin-api.js';
import { rds } from './rds.js';

export const rdsDissectors: readonly Dissector[] = [rds];
