/** Transfer syntaxes: how a data set is encoded. */
import type { Cursor } from '../../plugin-api.js';
import { isVr, vrAt } from './values.js';

export interface Encoding {
  readonly name: string;
  readonly explicit: boolean;
  readonly littleEndian: boolean;
}

export const IMPLICIT: Encoding = { name: 'implicit VR', explicit: false, littleEndian: true };
export const EXPLICIT: Encoding = { name: 'explicit VR', explicit: true, littleEndian: true };
const BIG_ENDIAN: Encoding = { name: 'big-endian', explicit: true, littleEndian: false };

export interface Syntax {
  readonly name: string;
  /** Unknown for a private syntax, as is whether it encapsulates. */
  readonly encoding?: Encoding;
  readonly encapsulated?: boolean;
  readonly deflated?: boolean;
  /** Its fragments hold plain pixels. */
  readonly uncompressed?: boolean;
}

const ROOT = '1.2.840.10008.1.2';

const NATIVE: Readonly<Record<string, Syntax | undefined>> = {
  '': { name: 'implicit VR little-endian', encoding: IMPLICIT },
  '.1': { name: 'explicit VR little-endian', encoding: EXPLICIT },
  '.1.99': { name: 'deflated', encoding: EXPLICIT, deflated: true },
  '.2': { name: 'explicit VR big-endian', encoding: BIG_ENDIAN },
  '.4.95': { name: 'JPIP, deflated', encoding: EXPLICIT, deflated: true },
  '.4.205': { name: 'JPIP, deflated', encoding: EXPLICIT, deflated: true },
};

const CODECS: readonly (readonly [RegExp, string])[] = [
  [/^\.1\.98$/, 'encapsulated uncompressed'],
  [/^\.4\.50$/, 'JPEG baseline'],
  [/^\.4\.(57|70)$/, 'JPEG lossless'],
  [/^\.4\.[56]\d$/, 'JPEG'],
  [/^\.4\.80$/, 'JPEG-LS lossless'],
  [/^\.4\.81$/, 'JPEG-LS near-lossless'],
  [/^\.4\.9[02]$/, 'JPEG 2000 lossless'],
  [/^\.4\.9[13]$/, 'JPEG 2000'],
  [/^\.4\.10[01](\.1)?$/, 'MPEG-2'],
  [/^\.4\.10[2-6](\.1)?$/, 'H.264'],
  [/^\.4\.10[78]$/, 'H.265'],
  [/^\.4\.11[0-2]$/, 'JPEG XL'],
  [/^\.4\.20[1-3]$/, 'HTJ2K'],
  [/^\.5$/, 'RLE lossless'],
];

export function syntaxOf(uid: string): Syntax | undefined {
  if (!uid.startsWith(ROOT)) return undefined;
  const ending = uid.slice(ROOT.length);
  const native = NATIVE[ending];
  if (native !== undefined) return { ...native, encapsulated: false };
  const name = CODECS.find(([pattern]) => pattern.test(ending))?.[1];
  if (name === undefined) return undefined;
  return { name, encoding: EXPLICIT, encapsulated: true, uncompressed: ending === '.1.98' };
}

/** The encoding that the element at the cursor is written in, by the look of it. */
export function apparentEncoding(c: Cursor, stated?: Encoding): Encoding {
  const at = c.position;
  if (c.available < 6) return stated ?? IMPLICIT;
  if (!isVr(vrAt(c, at + 4))) {
    // A damaged VR would make an absurd implicit length.
    const fits = c.available >= 8 && c.u8At(at + 5) === 0;
    return fits || stated === undefined ? IMPLICIT : stated;
  }
  // Data sets start with a low group, nearly always 0008.
  if (c.u8At(at) === 0 && c.u8At(at + 1) === 8) return BIG_ENDIAN;
  return stated === BIG_ENDIAN && c.u8At(at) !== 8 ? BIG_ENDIAN : EXPLICIT;
}
