/** What ICMP and ICMPv6 have in common. */
import type { Cursor } from '../../plugin-api.js';

export type Names = Readonly<Record<number, string>>;

export interface MessageNames {
  readonly protocol: string;
  readonly types: Names;
  /** By type. */
  readonly codes: Readonly<Record<number, Names | undefined>>;
}

export function describeMessage(names: MessageNames, type: number, code: number): string {
  const reason = names.codes[type]?.[code];
  return `${names.protocol} ${names.types[type] ?? `type ${type}`}${reason === undefined ? '' : `: ${reason}`}`;
}

export function describeEcho(
  names: MessageNames,
  type: number,
  id: number,
  sequence: number,
): string {
  return `${describeMessage(names, type, 0)}, id ${id}, seq ${sequence}`;
}

/** Reads the packet that caused an error. `length` is 0 unless extensions follow it (RFC 4884). */
export function readQuoted(c: Cursor, dissector: string, length: number): void {
  if (c.available === 0) return;
  c.expectExcerpt('quoted');
  c.run(dissector, length > 0 && length <= c.remaining ? length : undefined);
}
