import { hold, release, type Holder } from './budget.js';
import { dataRules } from './builtins.js';
import type { Cursor } from './cursor.js';
import type { StateKey } from './declarations.js';
import { Confidence } from './dissector.js';
import { continueLayer, innerCursor, layerList, noteClaimed, runLayer } from './frames.js';
import { bestChoice, markGuessed, score, type Choice } from './guessing.js';
import { LIMITS } from './limits.js';
import { PendingBytes } from './pending-bytes.js';
import type { Route } from './route-table.js';
import type { Bound } from './setup.js';
import { plural } from './spelling.js';

/**
 * One direction of a connection, as its dissector sees it. The dissector reads one message a call.
 * Reading past the end undoes the call, and it is made again when more bytes are here, so change
 * state only after the last read.
 */
export interface Stream {
  /** 0 for the side that opened the connection, or that was seen first; 1 for the other. */
  readonly side: 0 | 1;
  /** Whether the capture holds this direction from its first byte, with nothing lost since. */
  readonly fromStart: boolean;
  /** How many messages this dissector has read in this direction. */
  readonly messages: number;
  /** Whether bytes that no message has explained are masked. It starts as the dissector's own. */
  sensitive: boolean;
  /** Set it between the parts of one message, so that a close there is `data.truncated`. */
  unfinished: boolean;
  /** What both directions of this connection share, made on first use. */
  state<T>(key: StateKey<T>): T;
  /** Passes over this many bytes after the message without holding them. `Infinity` stops. */
  skip(length: number): void;
  /** After this message, this direction carries something else, perhaps meant for `port`. */
  handOver(port?: number): void;
}

/** How many more segment starts are tried where the capture began in mid-stream or lost bytes. */
const RESYNC_TRIES = 64;
/** A sender goes back no further than its window, which is small this early in a connection. */
const RESENDABLE_BYTES = 64 * 1024;
/** A message may be read again for free until this much was; then only as it grows by an eighth. */
const FREE_REREAD_BYTES = 1024 * 1024;

/** Turns the bytes of one direction, given in order, into messages. */
export class StreamReader implements Stream, Holder {
  messages = 0;
  sensitive = false;
  unfinished = false;
  /** Bytes given since a sensitive dissector handed over, whose secrets may yet be sent again. */
  private sinceSecrets = Infinity;
  private peer: StreamReader = this;
  private shared: { states?: Map<object, unknown> } = {};
  private choice: Choice | undefined = undefined;
  private tries: number;
  private tunnels = 0;
  private handedOver = false;
  private pending: PendingBytes | undefined = undefined;
  private needed = 0;
  private neededEndsMessage = false;
  private reread = 0;
  private skipping = 0;

  private constructor(
    readonly side: 0 | 1,
    public fromStart: boolean,
    private readonly table: string,
    private port: number,
    private route: Route | undefined,
  ) {
    this.tries = fromStart ? 1 : RESYNC_TRIES;
    if (route?.named) this.choose({ bound: route.bound, score: Confidence.CERTAIN });
  }

  /** Both directions of a connection between two ports of a table such as `tcp.port`. */
  static pair(c: Cursor, table: string, ports: readonly [number, number], fromStart: boolean) {
    const route = c.session.setup.portRoute(table, ports[0], ports[1]);
    const port = fromStart ? ports[1] : Math.min(ports[0], ports[1]);
    const first = new StreamReader(0, fromStart, table, port, route);
    const second = new StreamReader(1, fromStart, table, port, route);
    first.peer = second;
    second.peer = first;
    second.shared = first.shared;
    return [first, second] as const;
  }

  /** False once nothing has claimed the stream: its bytes then need not be kept or given. */
  get wanted(): boolean {
    return (
      this.choice !== undefined ||
      this.tries > 0 ||
      this.sensitive ||
      this.sinceSecrets < RESENDABLE_BYTES
    );
  }

  state<T>(key: StateKey<T>): T {
    const states = (this.shared.states ??= new Map());
    if (!states.has(key)) states.set(key, key.create());
    return states.get(key) as T;
  }

  skip(length: number): void {
    this.skipping = length;
  }

  handOver(port = this.port): void {
    this.handedOver = true;
    this.port = port;
  }

  /** Takes the rest of the cursor's bytes as the next of the stream. */
  push(c: Cursor): void {
    this.sinceSecrets += c.available;
    if (this.peer.isDue(32)) this.peer.readPending(c, true);
    if (this.pending === undefined) {
      this.read(c, true);
      if (c.recording) noteClaimed(c);
      if (c.available === 0) return;
    } else {
      this.shield(c);
    }
    const offset = c.recordOffset;
    const waited = this.pending !== undefined;
    this.keep(c, c.slice(c.position, c.available), c.index, offset);
    if (waited && this.isDue(8)) this.readPending(c, true);
  }

  /** Takes bytes that arrived early, at `offset` in an earlier record, as the next. */
  pushEarlier(c: Cursor, bytes: Uint8Array, record: number, offset: number): void {
    this.keep(c, bytes, record, offset);
    if (this.isDue(8)) this.readPending(c, true);
  }

  /** Masks the rest of the cursor's bytes if they may hold secrets that were not looked at. */
  shield(c: Cursor, evenIfUndecided = false): void {
    const undecided = evenIfUndecided && this.choice === undefined && this.tries > 0;
    if (this.sensitive || undecided) c.mask(c.position, c.available);
  }

  /** As `shield`, for bytes that start `behind` bytes before the next of the stream. */
  shieldRepeated(c: Cursor, behind: number): void {
    if (this.sensitive || behind > this.sinceSecrets) c.mask(c.position, c.available);
  }

  /** The next `length` bytes are lost. `snapped` says that the capture cut them off this packet. */
  lose(c: Cursor, length: number, snapped = false): void {
    if (this.isDue(Infinity)) this.readPending(c, true);
    if (snapped && this.choice !== undefined && this.skipping < length) {
      const message = `The ${this.choice.bound.layer.name} stream goes on, but the capture kept no more of the packet.`;
      c.unverified(dataRules.truncated, { offset: c.captured, cause: 'snapped', message });
    }
    const held = this.pending?.size ?? 0;
    const toNextMessage = held > 0 && this.neededEndsMessage ? this.needed - held : this.skipping;
    this.forget(c);
    this.fromStart = false;
    if (toNextMessage >= length) this.skipping = toNextMessage - length;
    else if (this.choice !== undefined || this.tries > 0) this.searchAgain();
  }

  /** The sender has closed this direction, so an unfinished message is truncated. */
  close(c: Cursor): void {
    const { errors } = c.out;
    if (this.pending !== undefined) this.readPending(c, false);
    const skipping = this.skipping > 0 && this.skipping < Infinity;
    if (
      (skipping || this.unfinished) &&
      this.isTrusted() &&
      this.fromStart &&
      c.out.errors === errors
    ) {
      const when = skipping ? `${plural(this.skipping, 'byte')} before the end` : 'in the middle';
      c.fail(dataRules.truncated, { message: `The connection closed ${when} of a message.` });
    }
    this.forget(c);
    this.stop();
  }

  /** No more of the stream will be seen, though it did not close. */
  abandon(c: Cursor): void {
    if (this.isDue(Infinity)) this.readPending(c, true);
    const { pending, choice } = this;
    if (pending !== undefined && choice !== undefined) {
      c.unverified(dataRules.truncated, {
        cause: 'capture-ended',
        actual: pending.size,
        expected: this.needed,
        message:
          `The ${choice.bound.layer.name} message that starts in record ${pending.firstRecord} ` +
          `goes on past the ${plural(pending.size, 'byte')} of it that were captured.`,
      });
    }
    this.forget(c);
    this.stop();
  }

  evict(): string {
    const what = `a message that starts in record ${this.pending?.firstRecord}`;
    const rest = this.neededEndsMessage ? this.needed - (this.pending?.size ?? 0) : -1;
    this.pending = undefined;
    if (rest >= 0) this.skipping = rest;
    else this.searchAgain();
    return what;
  }

  private isTrusted(): boolean {
    return (this.choice?.score ?? 0) >= Confidence.CERTAIN;
  }

  /** Whether to read the pending bytes again. Bounding the rereading keeps the time linear. */
  private isDue(rereadFactor: number): boolean {
    const size = this.pending?.size ?? 0;
    return (
      size > 0 && size >= this.needed && this.reread <= FREE_REREAD_BYTES + rereadFactor * size
    );
  }

  private choose(choice: Choice): void {
    this.choice = choice;
    this.sensitive = choice.bound.dissector.sensitive ?? false;
  }

  private stop(): void {
    this.choice = undefined;
    this.tries = this.skipping = 0;
    this.unfinished = false;
  }

  private searchAgain(): void {
    const bound = this.choice?.bound;
    if (bound !== undefined && bound !== this.route?.bound) this.route = { bound, named: false };
    this.stop();
    this.tries = RESYNC_TRIES;
    this.fromStart = false;
  }

  private keep(c: Cursor, bytes: Uint8Array, record: number, offset: number): void {
    this.pending ??= new PendingBytes();
    hold(c, this, this.pending.append(bytes, record, offset));
  }

  private forget(c: Cursor): void {
    if (this.pending !== undefined) release(c, this);
    this.pending = undefined;
    this.needed = this.reread = 0;
    this.neededEndsMessage = false;
  }

  private readPending(c: Cursor, growing: boolean): void {
    const { pending } = this;
    if (pending === undefined) return;
    const { fields, checks, buffers, masks } = c.out;
    const before = [
      layerList(c).length + fields.length + checks.length,
      buffers.length,
      masks.length,
    ];
    const used = c.inBuffer(pending.asBuffer(), (inner) => {
      this.read(inner, growing);
      return inner.position;
    });
    if (layerList(c).length + fields.length + checks.length === before[0]) {
      [, buffers.length, masks.length] = before;
    }
    if (used === 0 || this.pending !== pending) return;
    release(c, this);
    pending.drop(used ?? pending.size);
    if (pending.size > 0) hold(c, this, pending.size);
    else this.forget(c);
  }

  /** Reads as many messages as the cursor holds, and leaves it at the bytes that must wait. */
  private read(outer: Cursor, growing: boolean): void {
    const c = innerCursor(outer, outer.available);
    continueLayer(c, outer);
    c.stream = this;
    c.unbounded = true;
    c.growing = growing;
    c.enclosed = false;
    let waiting = false;
    while (!waiting && c.position < c.end) {
      if (this.skipping > 0) this.passOver(c, Math.min(this.skipping, c.remaining));
      else if (this.choice === undefined) waiting = !this.decide(c);
      else waiting = !this.readMessage(c, this.choice);
      if (this.unexplained) outer.payloadField = undefined;
    }
    this.unexplained = false;
    this.shield(c);
    outer.position = c.position;
  }

  /** Whether the bytes being read include some that no message names. */
  private unexplained = false;

  private passOver(c: Cursor, length: number): void {
    if (this.sensitive) c.mask(c.position, length);
    this.skipping = Math.max(0, this.skipping - length);
    this.unexplained = true;
    c.position += length;
  }

  /** Chooses a dissector or passes the bytes over. Returns false to wait for more evidence. */
  private decide(c: Cursor): boolean {
    const choice = this.tries > 0 ? this.findChoice(c) : undefined;
    if (choice !== undefined && choice.score !== Confidence.WAIT) {
      this.choose(choice);
      return true;
    }
    if (this.messages === 0 && !this.route?.named) this.sensitive = false;
    if (choice !== undefined && c.remaining < LIMITS.undecidedStreamBytes) {
      this.sensitive ||= choice.bound.dissector.sensitive ?? false;
      this.waitFor(c.remaining + 1, false, c.remaining);
      return false;
    }
    if (this.tries > 0) this.tries--;
    this.passOver(c, c.remaining);
    return true;
  }

  private findChoice(c: Cursor): Choice | undefined {
    const { peer } = this;
    const expected: Bound | undefined =
      this.route?.bound ?? (peer.tunnels === this.tunnels ? peer.choice?.bound : undefined);
    // In mid-stream a port proves nothing about where a message starts.
    if (expected === undefined || !this.fromStart) return bestChoice(c, 'stream');
    const own = { bound: expected, score: score(c, expected, 'port') };
    if (own.score >= Confidence.PLAUSIBLE) return own;
    return bestChoice(c, 'stream') ?? (own.score === Confidence.WAIT ? own : undefined);
  }

  private waitFor(needed: number, endsMessage: boolean, justRead: number): void {
    this.needed = needed;
    this.neededEndsMessage = endsMessage;
    this.reread += justRead;
  }

  /** Returns false if the message is not all here yet. */
  private readMessage(c: Cursor, { bound }: Choice): boolean {
    const { out, session, position: start } = c;
    const { breakdowns } = out;
    const savepoint = out.save(layerList(c));
    const from = layerList(c).length;
    const droppable = this.isTrusted() ? 0 : 1;
    const inner = innerCursor(c, undefined);
    inner.guessed = droppable > 0;
    session.droppable += droppable;
    const outcome = runLayer(c, inner, bound);
    session.droppable -= droppable;

    if (outcome === 'more') {
      out.restore(savepoint);
      this.skipping = 0;
      this.handedOver = false;
      this.waitFor(session.needed - start, session.neededEndsMessage, c.remaining);
      return false;
    }
    this.reread = 0;
    const dropped = droppable > 0 && out.breakdowns > breakdowns;
    const stuck = c.position === start && !this.handedOver && this.skipping === 0;
    if (dropped || stuck || (outcome !== 'whole' && inner.unbounded)) {
      if (dropped) out.restore(savepoint);
      c.position = start;
      this.passOver(c, c.remaining);
      this.searchAgain();
      return true;
    }
    this.messages++;
    if (droppable > 0 && c.recording && bound !== this.route?.bound) {
      markGuessed(c, from, bound, `-d ${this.table}==${this.port},${bound.layer.name}`);
    }
    if (this.handedOver) this.enterTunnel(c);
    return true;
  }

  private enterTunnel(c: Cursor): void {
    const outer = this.choice?.bound;
    const route = c.session.setup.route(this.table, this.port);
    this.route = route?.bound === outer ? undefined : route;
    this.choice = undefined;
    if (this.sensitive) this.sinceSecrets = 0;
    this.handedOver = this.sensitive = this.unfinished = false;
    this.messages = 0;
    this.tries = ++this.tunnels < LIMITS.nesting ? 1 : 0;
    if (this.route?.named) this.choose({ bound: this.route.bound, score: Confidence.CERTAIN });
  }
}
