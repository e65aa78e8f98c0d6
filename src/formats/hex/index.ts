import { DissectError } from '../../core/errors.js';
import { InputRecord } from '../../core/input.js';
import type { InputFormat } from '../format.js';
import { latin1 } from '../text/encoding.js';

const hexFormat: InputFormat = {
  name: 'hex',
  title: 'Hex text',
  extensions: ['.hex'],
  text: true,
  detect: (head) => /^\s*[\da-f]{2}[\s\da-f]*$/i.test(latin1(head)),
  open(sink, { split }) {
    let text = '';
    return {
      push: (chunk) => void (text += latin1(chunk)),
      end() {
        sink.form('hex');
        const parts = split ? text.split(split === 'line' ? /\n/ : /\n\s*\n/) : [text];
        for (const part of parts) {
          const digits = part.replace(/0x|[\s,:-]/g, '');
          if (!/^[\da-f]*$/i.test(digits) || digits.length % 2)
            throw new DissectError('this is not hex.');
          const input = new InputRecord().setBytes(Buffer.from(digits, 'hex'));
          input.line = 1;
          if (digits !== '') sink.record(input);
        }
      },
    };
  },
};

export const hexFormats: readonly InputFormat[] = [hexFormat];
