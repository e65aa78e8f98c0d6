/**
 * Bytes spelt as text. `hex-reader.ts` gives each line to the folder that knows its kind.
 *
 * - `lines/`: cuts the input into lines, decodes repeats of a row fast, and knows title lines.
 * - `rows/`: what all kinds of row share: cells, the text column, marks for missing bytes.
 * - `dumps/`: rows with offsets or addresses, which must add up.
 * - `typed/`: rows with none, and the labels, notes and prose around them.
 * - `code/`: array and string literals.
 * - `encodings/`: Intel HEX, base64 and decimal, each with a reader of its own.
 * - `records/`: where a record ends, what is said of it, and where its bytes stand.
 * - `repair/`: writes changed bytes back in the text's own notation.
 */
import type { InputFormat, ReadOptions, Reader } from '../format.js';
import { looksLikeHex } from './detect.js';
import { Base64Reader } from './encodings/base64.js';
import { DecimalReader } from './encodings/decimal.js';
import { IntelReader, isIntelHex } from './encodings/intel.js';
import { HexReader } from './hex-reader.js';
import { DumpedCaptureSink } from './records/dumped-capture.js';
import { RecordBuilder } from './records/record-builder.js';
import { respellBase64, respellIntel, respellText } from './repair/respell.js';
import { rewrite, type Respeller } from './repair/rewrite.js';

type ReaderClass = new (record: RecordBuilder, split: ReadOptions['split']) => Reader;

/** `--from hex` is the way to see a dumped capture as the plain bytes that it is. */
const opensCaptures = ({ from }: ReadOptions) => from?.toLowerCase() !== 'hex';

function readAs(
  Kind: ReaderClass,
  respell: Respeller,
): Pick<InputFormat, 'text' | 'open' | 'rewrite'> {
  return {
    text: true,
    open: (sink, options) =>
      new Kind(
        new RecordBuilder(opensCaptures(options) ? new DumpedCaptureSink(sink) : sink),
        options.split,
      ),
    rewrite: (text, edits, options) =>
      rewrite(
        (record) => new Kind(record, options.split),
        respell,
        text,
        edits,
        opensCaptures(options),
      ),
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
