import { DissectError, LIMITS } from '../../plugin-api.js';
import type { Host, OptionSpec, OptionValues } from '../../plugin-api.js';

const UNITS = ['', 'K', 'M', 'G', 'T'];

export interface Settings {
  readonly symbols: boolean;
  readonly dictionary: Uint8Array | undefined;
  /** The most bytes that one record may inflate to. */
  readonly limit: number;
}

export const options: Readonly<Record<string, OptionSpec>> = {
  symbols: { type: 'boolean', description: 'Show the code tables and symbols of deflate blocks' },
  dictionary: { type: 'file', description: 'The preset dictionary of a zlib or deflate stream' },
  'max-inflate': { type: 'string', description: 'Stop inflating at this size (default 16G)' },
};

function parseSize(text: string): number {
  const match = /^(\d+(?:\.\d+)?) ?(?:([KMGT])i?)?B?$/i.exec(text.trim());
  const size = match && Number(match[1]) * 1024 ** UNITS.indexOf(match[2]?.toUpperCase() ?? '');
  if (size !== null && size >= 1) return Math.floor(size);
  throw new DissectError(`--max-inflate takes a size such as 500M or 64G, not "${text}".`);
}

/** A size in the largest binary unit that it is a whole number of. */
export function formatSize(size: number): string {
  const power = UNITS.findLastIndex((_, index) => size % 1024 ** index === 0);
  return power === 0 ? `${size} bytes` : `${size / 1024 ** power} ${UNITS[power]}iB`;
}

export function configure(given: OptionValues, host: Host): Settings {
  const { symbols, dictionary, 'max-inflate': limit } = given;
  return {
    symbols: symbols === true,
    dictionary: dictionary === undefined ? undefined : host.readBytes(String(dictionary)),
    limit: limit === undefined ? LIMITS.inflatedBytes : parseSize(String(limit)),
  };
}
