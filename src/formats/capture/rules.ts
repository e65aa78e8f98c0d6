import { defineRules } from '../../core/declarations.js';

export const captureRules = defineRules('capture', {
  truncated: {
    severity: 'error',
    title: 'The capture ends where a record ends',
    explanation:
      'The file stops in the middle of a header or a packet. The capturing program was killed, ' +
      'the disk filled up, or a copy stopped early. Every whole packet before the cut is read.',
  },
  damaged: {
    severity: 'error',
    title: "The capture's own structure is sound",
    explanation:
      'A header or block of the capture file cannot be right, so what follows it cannot be ' +
      'found. A transfer in text mode, or two files joined together, does this. Every packet ' +
      'before the damage is read.',
  },
  empty: {
    severity: 'error',
    title: 'The capture holds a packet',
    explanation:
      '"dissect check" fails a capture or log with no records, because it would pass without ' +
      'anything having been checked. Look at the interface and the filter it was captured with.',
  },
});
