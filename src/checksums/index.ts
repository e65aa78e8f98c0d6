export { adler32 } from './adler32.js';
export { crc32 } from './crc32.js';
export { foldSum, internetSum } from './internet.js';
export { luhnCheckDigit } from './luhn.js';
export { checksums } from './catalogue.js';
export type { Checksum } from './model.js';
