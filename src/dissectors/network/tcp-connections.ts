/** Finds the connection that a segment belongs to, in bounded memory and with no key strings. */
import { defineState, type Cursor } from '../../plugin-api.js';
import { DESTINATION, SOURCE, type IpContext } from './ip-context.js';
import { Direction } from './tcp-direction.js';

/** A connection is dropped once this many others, at least, have been active since it was. */
const GENERATION_SIZE = 16384;

class Connection {
  /** The client's and the server's address as 32-bit words, in turns. */
  private readonly hosts: number[];
  readonly client = new Direction(0);
  readonly server = new Direction(1, this.client);
  /** The next connection with the same hash. */
  chained: Connection | undefined = undefined;

  constructor(
    { addresses, addressBytes }: IpContext,
    sentByClient: boolean,
    readonly clientPort: number,
    readonly serverPort: number,
  ) {
    // Sized at once, because a grown array would take more than all the rest of a connection.
    this.hosts = new Array<number>(addressBytes / 2);
    for (let i = 0; i < addressBytes; i += 4) {
      const source = addresses.getInt32(SOURCE + i);
      const destination = addresses.getInt32(DESTINATION + i);
      this.hosts[i / 2] = sentByClient ? source : destination;
      this.hosts[i / 2 + 1] = sentByClient ? destination : source;
    }
  }

  /** The direction that a segment travels in, if it belongs here. */
  directionOf(ip: IpContext, source: number, destination: number): Direction | undefined {
    const { clientPort, serverPort } = this;
    if (source === clientPort && destination === serverPort && this.joins(ip, SOURCE, DESTINATION))
      return this.client;
    if (source === serverPort && destination === clientPort && this.joins(ip, DESTINATION, SOURCE))
      return this.server;
    return undefined;
  }

  private joins({ addresses, addressBytes }: IpContext, client: number, server: number): boolean {
    const { hosts } = this;
    if (hosts.length * 2 !== addressBytes) return false;
    for (let i = 0; i < hosts.length; i += 2) {
      if (hosts[i] !== addresses.getInt32(client + i * 2)) return false;
      if (hosts[i + 1] !== addresses.getInt32(server + i * 2)) return false;
    }
    return true;
  }

  abandon(c: Cursor): void {
    this.client.end(c, false);
    this.server.end(c, false);
  }
}

type Generation = Map<number, Connection>;

function mix(hash: number, word: number): number {
  hash = Math.imul(hash ^ word, 0x9e3779b1);
  return hash ^ (hash >>> 15);
}

/** The same for both directions. */
function hashOf(
  { addresses, addressBytes }: IpContext,
  source: number,
  destination: number,
): number {
  let from = mix(1, source);
  let to = mix(1, destination);
  for (let i = 0; i < addressBytes; i += 4) {
    from = mix(from, addresses.getInt32(SOURCE + i));
    to = mix(to, addresses.getInt32(DESTINATION + i));
  }
  return (from + to) & 0x3fffffff;
}

/** Takes a connection out of its chain, and returns it. */
function unlink(
  generation: Generation,
  hash: number,
  ip: IpContext,
  source: number,
  destination: number,
) {
  let before: Connection | undefined;
  for (
    let found = generation.get(hash);
    found !== undefined;
    before = found, found = found.chained
  ) {
    if (found.directionOf(ip, source, destination) === undefined) continue;
    if (before !== undefined) before.chained = found.chained;
    else if (found.chained !== undefined) generation.set(hash, found.chained);
    else generation.delete(hash);
    return found;
  }
  return undefined;
}

function abandonAll(c: Cursor, generation: Generation): void {
  for (const first of generation.values()) {
    for (let found: Connection | undefined = first; found !== undefined; found = found.chained)
      found.abandon(c);
  }
}

/** Two generations stand in for a list by last use: what is not touched for a whole one is dropped. */
class ConnectionTable {
  recent: Generation = new Map();
  idle: Generation = new Map();
  private recentCount = 0;

  /** The direction that a segment travels in, if its connection is known. */
  find(c: Cursor, ip: IpContext, source: number, destination: number): Direction | undefined {
    const hash = hashOf(ip, source, destination);
    for (let found = this.recent.get(hash); found !== undefined; found = found.chained) {
      const sender = found.directionOf(ip, source, destination);
      if (sender !== undefined) return sender;
    }
    const woken = unlink(this.idle, hash, ip, source, destination);
    if (woken !== undefined) this.add(c, hash, woken);
    return woken?.directionOf(ip, source, destination);
  }

  /** Starts a connection whose first packet is this one, in place of any on the same ports. Returns its direction. */
  open(
    c: Cursor,
    ip: IpContext,
    source: number,
    destination: number,
    byClient: boolean,
  ): Direction {
    const hash = hashOf(ip, source, destination);
    unlink(this.recent, hash, ip, source, destination)?.abandon(c);
    const connection = byClient
      ? new Connection(ip, true, source, destination)
      : new Connection(ip, false, destination, source);
    this.add(c, hash, connection);
    return byClient ? connection.client : connection.server;
  }

  private add(c: Cursor, hash: number, connection: Connection): void {
    if (++this.recentCount > GENERATION_SIZE) {
      abandonAll(c, this.idle);
      this.idle = this.recent;
      this.recent = new Map();
      this.recentCount = 1;
    }
    connection.chained = this.recent.get(hash);
    this.recent.set(hash, connection);
  }
}

export const connections = defineState(() => new ConnectionTable());

export function finishConnections(c: Cursor): void {
  const table = c.state(connections);
  abandonAll(c, table.idle);
  abandonAll(c, table.recent);
}
