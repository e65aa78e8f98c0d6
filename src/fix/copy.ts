/** Makes the bytes of the repaired copy. */
import { pipeline } from 'node:stream/promises';
import { createGunzip, createGzip } from 'node:zlib';
import { DissectError, messageOf } from '../core/errors.js';
import { hex } from '../core/spelling.js';
import type { Detected } from '../formats/detect.js';
import type { Edit, ReadOptions } from '../formats/format.js';
import { errorCode } from '../formats/source.js';
import { encodeAs, transcoder } from '../formats/text/encoding.js';
import type { Original } from './original.js';
import type { PatchLog } from './patch-log.js';
import { unpack } from './patch.js';

type Chunks = AsyncIterable<Uint8Array>;

const CHUNK_BYTES = 1024 * 1024;
/** A text is respelt in memory. */
const LONGEST_TEXT = 512 * 1024 * 1024;

async function* chunksOf(original: Original): Chunks {
  for (let at = 0; at < original.size; at += CHUNK_BYTES) yield original.read(at, CHUNK_BYTES);
}

/** Makes the changes in a binary input as it goes by. */
async function* spliced(chunks: Chunks, log: PatchLog): Chunks {
  const changes = log.changes();
  let next = changes.next();
  let start = 0;
  let held: Uint8Array = new Uint8Array(0);
  for await (const chunk of chunks) {
    const bytes = held.length === 0 ? chunk : Buffer.concat([held, chunk]);
    const parts: Uint8Array[] = [];
    let used = 0;
    let free = bytes.length;
    for (; !next.done; next = changes.next()) {
      const [patch, change] = next.value;
      const at = patch.offset + change.offset - start;
      const end = at + change.before.length;
      if (end > bytes.length) {
        free = Math.min(at, free);
        break;
      }
      if (at < used || !unpack(change.before).equals(bytes.subarray(at, end)))
        throw moved(start + at);
      parts.push(bytes.subarray(used, at), unpack(change.after));
      used = end;
    }
    yield parts.length === 0
      ? bytes.subarray(0, free)
      : Buffer.concat([...parts, bytes.subarray(used, free)]);
    held = bytes.subarray(free);
    start += free;
  }
  if (!next.done) throw moved(start);
}

function moved(offset: number): DissectError {
  return new DissectError(
    `the bytes at ${hex(offset)} are not those that were dissected. Is the file still being written?`,
  );
}

async function* respelt(chunks: Chunks, job: CopyJob): Chunks {
  const { format, encoding } = job.detected;
  if (format.rewrite === undefined || encoding === undefined) return yield* chunks;
  const parts: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of chunks) {
    size += chunk.length;
    if (size > LONGEST_TEXT) throw new DissectError('fix takes at most 512 MiB of text.');
    parts.push(chunk);
  }
  const edits = Array.from(job.log.changes(), ([{ record }, change]): Edit => {
    const { offset, before, after } = change;
    return { record, offset, length: before.length, bytes: unpack(after) };
  });
  const text = transcoder(encoding)(Buffer.concat(parts.splice(0)));
  yield encodeAs(encoding, format.rewrite(text, edits, job.read));
}

export interface CopyJob {
  readonly original: Original;
  readonly detected: Detected;
  readonly log: PatchLog;
  readonly read: ReadOptions;
}

/** Gives the copy to `write`, piece by piece. */
export async function makeCopy(job: CopyJob, write: (bytes: Uint8Array) => Promise<void>) {
  const { original, detected, log } = job;
  const drain = async (chunks: Chunks) => {
    for await (const chunk of chunks) await write(chunk);
  };
  const edit = (chunks: Chunks) =>
    detected.format.text ? respelt(chunks, job) : spliced(chunks, log);
  if (log.count === 0) return drain(chunksOf(original));
  if (!detected.gzipped) return drain(edit(chunksOf(original)));
  try {
    const options = { chunkSize: CHUNK_BYTES };
    await pipeline(chunksOf(original), createGunzip(options), edit, createGzip(options), drain);
  } catch (error) {
    if (!errorCode(error)?.startsWith('Z_')) throw error;
    throw new DissectError(
      `the gzip around it is damaged (${messageOf(error)}). Unpack what you can, or repair the gzip itself with --from raw.`,
    );
  }
}
