import { defineRules } from '../core/declarations.js';

export const gateRules = defineRules('gate', {});
