/** Looks over a form before it is read, since its first fields are judged by what follows. */
import type { Cursor } from '../../plugin-api.js';
import { isId } from './boundaries.js';
import { ChunkWalk, type Chunk, type Container } from './chunk-walk.js';
import { HEADER_BYTES, isPlaceholder, type Ds64, type Stated } from './sizes.js';

const NOTED_IDS = ['fmt ', 'data', 'fact'];
/** Chunks with which a form is complete. */
const MAIN_IDS = ['data', 'VP8 ', 'VP8L', 'idx1'];

export interface Survey {
  readonly container: Container;
  readonly stated: Stated;
  /** Where the form really ends. In a file that is cut, this is past the last byte. */
  readonly end: number;
  /** Whether the walk got to that end, so that a chunk which it did not meet is not there. */
  readonly complete: boolean;
  /** Some bytes in it are no chunk, or have no readable id. */
  readonly damaged: boolean;
  /** Its size is only a placeholder. */
  readonly streamed: boolean;
  /** The first `fmt `, `data` and `fact`; a `wavl` list is under that name. */
  readonly first: ReadonlyMap<string, Chunk>;
  readonly last: Chunk | undefined;
}

function containerOf(c: Cursor, start: number, stated: Stated, ds64: Ds64 | undefined): Container {
  const room = c.end;
  const end = start + HEADER_BYTES + stated.value;
  const wrapped = end < room && (room - end) % 2 ** 32 === 0;
  const open = isPlaceholder(stated) && end !== room;
  return { start, end: open || wrapped || stated.value < 4 ? room : end, room, ds64, open };
}

export function surveyForm(
  c: Cursor,
  start: number,
  stated: Stated,
  ds64: Ds64 | undefined,
): Survey {
  const container = containerOf(c, start, stated, ds64);
  const walk = new ChunkWalk(c, container);
  const first = new Map<string, Chunk>();
  let last: Chunk | undefined;
  let hasMain = false;
  let damaged = false;
  for (let chunk = walk.next(); chunk !== undefined; chunk = walk.next()) {
    const { id = '' } = (last = chunk);
    if (NOTED_IDS.includes(id) && !first.has(id)) first.set(id, chunk);
    if (id === 'LIST' && c.hasText(chunk.body, 'wavl')) first.set('wavl', chunk);
    damaged ||= !isId(id);
    hasMain ||= MAIN_IDS.includes(id);
  }
  const reached = walk.position;
  const lacking = container.end - reached;
  // Whole chunks up to the last byte put the blame on the size, unless the main one is to come.
  const whole = reached === c.end && (hasMain || (lacking <= HEADER_BYTES && !first.has('fmt ')));
  const complete = lacking <= 0 || whole;
  const end = complete ? reached : container.end;
  const wrong = end !== start + HEADER_BYTES + stated.value;
  const streamed = wrong && (container.open || (last?.streamed === true && container.end < end));
  return { container, stated, end, complete, damaged, streamed, first, last };
}
