import { defineRules } from '../../plugin-api.js';

export const rules = defineRules('layout', {
  checksum: {
    severity: 'error',
    checksum: true,
    title: 'The checksum matches the bytes that it covers',
    explanation:
      'A checksum member does not hold the value that its model gives. Either the bytes changed, ' +
      'or the layout has the wrong model, range or byte order: "dissect inspect" on a few good ' +
      'messages finds all three.',
    causes: {
      'byte-swapped': 'The value is right, but in the other byte order.',
      'other-model': 'The value is right for another model, which the message names.',
      'earlier-fault': 'It is right once a fault already reported is mended (unverified).',
      'bad-range': 'Its range lies outside this message (unverified).',
    },
  },
  constant: {
    severity: 'error',
    title: 'The member holds the value that the layout gives it',
    explanation:
      'A member declared with "= value", such as a magic number or an end mark, holds something ' +
      'else. The bytes are damaged, or they are another kind of message.',
    causes: { 'byte-swapped': 'The value is right, but in the other byte order.' },
  },
  length: {
    severity: 'error',
    title: 'An array has a size that the message can hold',
    explanation:
      'The expression that sizes an array is negative, cannot be worked out, or reaches past the ' +
      'end of a packet that is whole. The member that it uses is wrong, counts something else, ' +
      'or has the other byte order.',
  },
  enum: {
    severity: 'warning',
    title: 'The value is one that its enum names',
    explanation:
      'A member of an enum type holds a value that the enum does not list. Add the value, or ' +
      'declare the member as an integer if it holds flags.',
  },
  bcd: {
    severity: 'error',
    title: 'BCD holds only decimal digits',
    explanation:
      'Each half of a BCD byte is a digit from 0 to 9, apart from f as filler at the end. Other ' +
      'values mean that the member is binary, or that it stands somewhere else.',
  },
});
