import { defineRules } from '../core/declarations.js';

export const gateRules = defineRules('gate', {
  require: {
    severity: 'error',
    title: 'The sample has a record that matches each required filter',
    explanation:
      '"dissect check" was given a filter by --require, or by "require" in its config, and no ' +
      'record of the sample matches it. "expected" is the filter. Try it with "dissect -Y".',
  },
  forbid: {
    severity: 'error',
    title: 'No record matches a forbidden filter',
    explanation:
      '"dissect check" was given a filter by --forbid, or by "forbid" in its config, and this ' +
      'record matches it. "actual" is the filter. "dissect -Y" shows the records that do.',
  },
});
