import { defineRules } from '../../core/declarations.js';

export const logRules = defineRules('can', {
  line: {
    severity: 'error',
    title: 'Every frame line of a CAN log can be read',
    explanation:
      'A line starts like a frame but does not go on like one. The logger was stopped in the ' +
      'middle of it, two programs wrote to one file, or it was mistyped. The line is left out, ' +
      'and the rest of the log is read.',
    causes: {
      'id-digits': 'The frame was read, but cansend would refuse its id (a warning).',
    },
  },
});
