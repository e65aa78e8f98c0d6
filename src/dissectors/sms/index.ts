import type { Dissector } from '../../plugin-api.js';
import { sms } from './sms.js';

export const smsDissectors: readonly Dissector[] = [sms];
