/** Finds the true extent of each chunk, whatever its size says. It records nothing. */
import type { Cursor } from '../../plugin-api.js';
import { afterChunk, chunksFill, endOfList, findChunk, findLastChunks } from './boundaries.js';
import { hasInfoId, hasKnownId, isFlatList, isId, isPadded } from './boundaries.js';
import { leastSize, hasOuterId, startsChunk } from './boundaries.js';
import { CODECS, EXTENSIBLE } from './codecs.js';
import { effectiveSize, HEADER_BYTES, idAt, isPlaceholder, LARGEST_SIZE } from './sizes.js';
import { stated32, type Ds64, type Stated } from './sizes.js';

/** Chunks of a few fields, and the most by which a wrong size of theirs is taken to fall short. */
const SMALL_IDS = ['fmt ', 'fact', 'ds64'];
const MOST_SHORTFALL = 64;
const USUAL_FMT_SIZES = [16, 18, 20, 40, 50];

export interface Chunk {
  /** Nothing for stray bytes, which have no header and are all body. */
  readonly id: string | undefined;
  readonly start: number;
  readonly body: number;
  /** Where its content really ends, and where the next chunk starts. */
  readonly end: number;
  readonly next: number;
  readonly stated: Stated;
  /** Its size is only a placeholder. */
  readonly streamed: boolean;
}

/** The form or list that is being walked. */
export interface Container {
  readonly start: number;
  /** Where its size says that it ends, or where the bytes do if that size is of no use. */
  readonly end: number;
  /** Where the bytes end that it could take up. It is less than `end` in a file that is cut. */
  readonly room: number;
  readonly ds64: Ds64 | undefined;
  /** Its size is a placeholder, so `end` vouches for nothing. */
  readonly open: boolean;
}

/** The size of a frame if two fields of the fmt chunk at `body` agree on it, or else 1. */
function frameBytesIn(c: Cursor, body: number): number {
  const tag = c.u16At(body);
  // Other codecs fill these fields as they like, and their data may be of any length.
  if (tag !== EXTENSIBLE && !(tag in CODECS)) return 1;
  const blockAlign = c.u16At(body + 12);
  return blockAlign > 0 && blockAlign * c.u32At(body + 4) === c.u32At(body + 8) ? blockAlign : 1;
}

export class ChunkWalk {
  position: number;
  private hasAudio = false;
  /** What `fmt` and `fact` said, if they were met. */
  private frameBytes = 0;
  private frames = 0;
  /** The furthest that a chunk could reach. */
  private readonly reach: number;

  constructor(
    private readonly c: Cursor,
    private readonly container: Container,
  ) {
    this.position = container.start + HEADER_BYTES + 4;
    this.reach = Math.max(container.end, container.room);
  }

  /** The next chunk; nothing at the end, or where its header was cut off. */
  next(): Chunk | undefined {
    const { c, position: start } = this;
    if (start >= c.captured || (start >= this.container.end && !this.goesOn())) return undefined;
    if (start + HEADER_BYTES > c.captured && this.container.end > c.captured) return undefined;
    const chunk = this.hasHeader(start) ? this.chunkAt(start) : this.strayAt(start);
    this.note(chunk);
    this.position = chunk.next;
    return chunk;
  }

  private note({ id, body }: Chunk): void {
    const { c } = this;
    if (id === 'data') this.hasAudio = true;
    else if (id === 'fmt ' && body + 14 <= c.captured) this.frameBytes = frameBytesIn(c, body);
    else if (id === 'fact' && body + 4 <= c.captured) this.frames = c.u32At(body);
  }

  /** Whether chunks follow that the container's size leaves out. */
  private goesOn(): boolean {
    const { c, position } = this;
    const { room } = this.container;
    if (position >= room || c.hasText(position, 'RIFF')) return false;
    const needed = !this.hasAudio && hasKnownId(c, position) && startsChunk(c, position, room);
    return needed || chunksFill(c, position, room);
  }

  private hasHeader(at: number): boolean {
    const { c, container, reach } = this;
    if (at + HEADER_BYTES > Math.min(reach, c.captured)) return false;
    const first = at === container.start + HEADER_BYTES + 4;
    return startsChunk(c, at, reach) || (first && isId(idAt(c, at))) || this.hasDamagedId(at);
  }

  /** Only the id is wrong if the size leads exactly to the end or to a well-known chunk. */
  private hasDamagedId(at: number): boolean {
    const { c } = this;
    if (at + HEADER_BYTES > c.captured || c.u32At(at + 4) === 0) return false;
    const next = afterChunk(c, at, this.reach);
    return next === this.container.end || (next < this.reach && hasKnownId(c, next));
  }

  private strayAt(start: number): Chunk {
    const last = Math.min(this.container.end, this.container.room);
    const end = findChunk(this.c, start + 1, last) ?? Math.max(last, start + 1);
    const stated = { value: end - start, offset: start, length: 0 };
    return { id: undefined, start, body: start, end, next: end, stated, streamed: false };
  }

  private chunkAt(start: number): Chunk {
    const { c } = this;
    const id = idAt(c, start);
    const body = start + HEADER_BYTES;
    const narrow = stated32(c, start + 4);
    const inDs64 = id === 'data' || narrow.value === LARGEST_SIZE;
    const wide = inDs64 ? this.container.ds64?.chunkSizes.get(id) : undefined;
    const stated = effectiveSize(narrow, wide);
    const end = this.isBelievable(id, body, stated)
      ? body + stated.value
      : this.measure(id, body, stated);
    const streamed = end - body !== stated.value && isPlaceholder(stated);
    return { id, start, body, end, next: this.afterPad(body, end), stated, streamed };
  }

  private afterPad(body: number, end: number): number {
    const padded = (end - body) % 2 === 1 && end !== this.container.room;
    return padded && isPadded(this.c, end, this.reach) ? end + 1 : end;
  }

  private isBelievable(id: string, body: number, stated: Stated): boolean {
    const { c, container } = this;
    const end = body + stated.value;
    if (end > container.room) return this.isCut(id, body, stated);
    if (id === 'LIST' && this.contradictsList(body, end)) return false;
    const next = this.afterPad(body, end);
    if (next > end && this.lacksOneByte(id, body, stated.value)) return false;
    if ((id === 'data' && hasInfoId(c, next)) || this.cutsIntoId(body, end)) return false;
    if (next === container.room || startsChunk(c, next, this.reach)) return true;
    if (next + HEADER_BYTES > c.captured && container.end > c.captured) return true;
    if (id === 'data' && stated.value === 0) return this.startsAppendix(next);
    return next === container.end || end === container.end || this.hasDamagedId(next);
  }

  /** Whether a chunk that runs past the bytes was cut, rather than given a wrong size. */
  private isCut(id: string, body: number, stated: Stated): boolean {
    const { start, end, room, open } = this.container;
    if (isPlaceholder(stated)) return false;
    if (open) return id === 'data' || findChunk(this.c, body, room) === undefined;
    if (end <= room) return false;
    if (body + stated.value <= end) return true;
    // A RIFF size that leaves out some of the header is a commoner slip than such a data size.
    return id === 'data' && !this.isFileLength(stated) && stated.value <= end - start;
  }

  private isFileLength({ value }: Stated): boolean {
    const length = this.container.room - this.container.start;
    return value === length || value === length - HEADER_BYTES;
  }

  /** Whether the chunks in a list show that it ends elsewhere, though a chunk may start there. */
  private contradictsList(body: number, end: number): boolean {
    const { c, reach } = this;
    if (isFlatList(c, body)) {
      const found = endOfList(c, body, reach);
      if (found < end) return hasOuterId(c, found);
      if (found > end + 1 && hasInfoId(c, end)) return true;
    }
    if ((end - body) % 2 === 0 || end === reach) return false;
    // The byte that would pad the list may be the last of its content.
    return endOfList(c, body, end + 1) === end + 1 && endOfList(c, body, end) !== end;
  }

  /** Whether `end` lies inside the id of a chunk, whose tail may pass for another id. */
  private cutsIntoId(body: number, end: number): boolean {
    const { c, reach } = this;
    if (end - 1 < body || !hasKnownId(c, end - 1) || hasKnownId(c, end)) return false;
    return startsChunk(c, end - 1, reach);
  }

  /** Whether what looks like a pad byte completes a field or a frame. */
  private lacksOneByte(id: string, body: number, size: number): boolean {
    if (id === 'data') return this.frameBytes > 1 && (size + 1) % this.frameBytes === 0;
    if (id === 'fmt ') return USUAL_FMT_SIZES.includes(size + 1);
    return size + 1 === leastSize(this.c, id, body);
  }

  /** Whether a tag or another file starts here, which is then no audio. */
  private startsAppendix(at: number): boolean {
    return ['ID3', 'TAG', 'RIFF'].some((text) => this.c.hasText(at, text));
  }

  /** Where a chunk ends whose size leads nowhere. */
  private measure(id: string, body: number, stated: Stated): number {
    const { c } = this;
    const { end, room } = this.container;
    const last = end <= body || (end > room && this.isFileLength(stated)) ? room : end;
    const statedEnd = Math.min(body + stated.value, last);
    if (id === 'data' && !this.hasAudio) return this.measureAudio(body, stated, last);
    if (id === 'LIST') {
      const listEnd = endOfList(c, body, this.reach);
      return listEnd === last || listEnd === room || startsChunk(c, listEnd, this.reach)
        ? listEnd
        : statedEnd;
    }
    const least = body + leastSize(c, id, body);
    const found = findChunk(c, least <= last ? least : body, last);
    if (SMALL_IDS.includes(id)) {
      return found !== undefined && found < statedEnd + MOST_SHORTFALL ? found : statedEnd;
    }
    // Where audio is still to come, what follows is more likely that, with its header damaged.
    return found ?? (this.frameBytes > 0 && !this.hasAudio ? statedEnd : last);
  }

  private measureAudio(body: number, stated: Stated, last: number): number {
    const { c } = this;
    const frameBytes = this.frameBytes || 1;
    const end = findLastChunks(c, body, last) ?? last;
    const size = end - body;
    const mayBePadded = size > 0 && size % 2 === 0 && end <= c.captured && c.u8At(end - 1) === 0;
    const over = size % frameBytes;
    if (mayBePadded && (over === 1 || size - 1 === this.frames * frameBytes)) return end - 1;
    const whole = stated.value < size && stated.value % frameBytes === 0 && !isPlaceholder(stated);
    return over > 0 && whole ? body + stated.value : end;
  }
}
