/** The input of `fix`, which is read once for each round and never written. */
import { closeSync, fstatSync, writeFileSync, type Stats } from 'node:fs';
import type { RandomAccess } from '../core/input.js';
import { openSpool } from '../formats/raw.js';
import { openSource, randomAccess, systemError, type Source } from '../formats/source.js';

const CHUNK_BYTES = 256 * 1024;

export interface Original extends RandomAccess {
  readonly name: string;
  readonly size: number;
  /** Those of the file itself; none for a pipe. */
  readonly stats: Stats | undefined;
  /** A new reading from the start. */
  source(): Source;
  close(): void;
}

export function originalOf(name: string, fd: number, size: number) {
  const { read } = randomAccess(fd, size);
  const source = () => {
    const reading = {
      name,
      file: { fd, size },
      consumed: 0,
      read() {
        const chunk = read(reading.consumed, CHUNK_BYTES);
        reading.consumed += chunk.length;
        return chunk;
      },
      close: () => undefined,
    };
    return reading;
  };
  return { name, size, read, source };
}

function spool(source: Source): Original {
  try {
    const fd = openSpool();
    for (let chunk = source.read(); chunk.length > 0; chunk = source.read()) {
      writeFileSync(fd, chunk);
    }
    const original = originalOf(source.name, fd, source.consumed);
    return { ...original, stats: undefined, close: () => closeSync(fd) };
  } catch (error) {
    throw systemError(`cannot keep ${source.name} in a temporary file`, error);
  } finally {
    source.close();
  }
}

/** Opens a file, or standard input for `-`. */
export function openOriginal(path: string): Original {
  const source = openSource(path);
  if (source.file === undefined) return spool(source);
  const { fd, size } = source.file;
  return { ...originalOf(source.name, fd, size), stats: fstatSync(fd), close: source.close };
}
