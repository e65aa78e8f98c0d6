import type { InputFormat, ReadOptions, Reader } from '../format.js';
import { Base64Reader } from './base64.js';
import { DecimalReader } from './decimal.js';
import { looksLikeHex } from './detect.js';
import { HexReader } from './hex-reader.js';
import { IntelReader, isIntelHex } from './intel.js';
import { RecordBuilder } from './record-builder.js';
import { respellBase64, respellIntel, respellText } from './respell.js';
import { rewrite, type Respeller } from './rewrite.js';

type ReaderClass = new (record: RecordBuilder, split: ReadOptions['split']) => Reader;

function readAs(
  Kind: ReaderClass,
  respell: Respeller,
): Pick<InputFormat, 'text' | 'open' | 'rewrite'> {
  return {
    text: true,
    open: (sink, { split }) => new Kind(new RecordBuilder(sink), split),
    rewrite: (text, edits, { split }) =>
      rewrite((record) => new Kind(record, split), respell, text, edits),
  };
}

/** Intel HEX comes first, since its lines would also pass for plain hex. */
export const hexFormats: readonly InputFormat[] = [
  {
    name: 'ihex',
    title: 'Intel HEX',
    extensions: ['.ihex', '.ihx'],
    detect: isIntelHex,
    ...readAs(IntelReader, respellIntel),
  },
  {
    name: 'hex',
    title: 'Hex text: dumps, typed bytes, logs and literals',
    extensions: ['.hex'],
    detect: looksLikeHex,
    ...readAs(HexReader, respellText),
  },
  { name: 'base64', title: 'Base64', extensions: [], ...readAs(Base64Reader, respellBase64) },
  {
    name: 'decimal',
    title: 'Decimal numbers, signed or not',
    extensions: [],
    ...readAs(DecimalReader, respellText),
  },
];
