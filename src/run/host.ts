import { readFileSync, statSync } from 'node:fs';
import type { Host } from '../core/dissector.js';
import { systemError } from '../formats/source.js';
import { decodeText } from '../formats/text/encoding.js';

function readBytes(path: string): Uint8Array {
  try {
    return readFileSync(path);
  } catch (error) {
    throw systemError(`cannot read ${path}`, error);
  }
}

export function readText(path: string): string {
  return decodeText(readBytes(path));
}

function isFile(path: string): boolean {
  try {
    return !statSync(path).isDirectory();
  } catch {
    return false;
  }
}

/** Gives dissectors the files that their options name. */
export function fileHost(warn: (message: string) => void): Host {
  return { isFile, readBytes, readText, warn };
}
