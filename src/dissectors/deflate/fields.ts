import { defineFields } from '../../plugin-api.js';

export const deflateFields = defineFields('deflate', {
  block: 'Block',
  bfinal: { label: 'Final', names: { 0: 'no', 1: 'yes' } },
  btype: {
    label: 'Type',
    names: { 0: 'stored', 1: 'fixed codes', 2: 'dynamic codes', 3: 'reserved' },
  },
  padding: 'Padding',
  len: { label: 'Length', unit: 'bytes' },
  nlen: { label: 'Complement', display: 'hex' },
  hlit: 'Literal codes',
  hdist: 'Distance codes',
  hclen: 'Table codes',
  tables: 'Code tables',
  stored: 'Stored bytes',
  data: 'Coded data',
  size: { label: 'Inflates to', unit: 'bytes' },
  flush: 'Flush marker',
  table_code: 'Table code',
  code_length: 'Code length',
  literal: 'Literal',
  match: 'Match',
  end: 'End of block',
  output: 'Output',
});
