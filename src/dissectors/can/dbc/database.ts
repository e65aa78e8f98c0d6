import { defineField, type FieldDef } from '../../../plugin-api.js';
import { EXTENDED, ID_MASK } from '../fields.js';
import { pgnOf } from '../j1939.js';

export interface Signal {
  name: string;
  /** Its first bit, counted from the end of each byte that its byte order starts at. */
  readonly first: number;
  readonly bits: number;
  readonly littleEndian: boolean;
  type: 'unsigned' | 'signed' | 'float';
  readonly factor: number;
  readonly offset: number;
  /** How many decimals the factor and the offset can give a value. */
  readonly decimals: number;
  readonly minimum: number;
  readonly maximum: number;
  readonly unit: string;
  /** Words for raw values. */
  readonly names: Map<number, string>;
  readonly isMultiplexer: boolean;
  /** It is present only while the raw value of `multiplexer` lies in one of these. */
  ranges: (readonly [number, number])[] | undefined;
  multiplexer: Signal | undefined;
  field: FieldDef | undefined;
  readonly line: number;
}

export interface Message {
  name: string;
  /** With the flag for an extended one. */
  readonly id: number;
  readonly length: number;
  signals: Signal[];
}

export function fieldOf(message: Message, signal: Signal): FieldDef {
  return (signal.field ??= defineField(`dbc.${message.name}.${signal.name}`, signal.name));
}

/** The messages of a DBC file, by id. */
export class Database {
  private readonly byId = new Map<number, Message>();
  private readonly byPgn = new Map<number, Message>();

  /** In J1939 a message keeps its meaning whatever its priority and addresses. */
  constructor(messages: Iterable<Message>, j1939: boolean) {
    for (const message of messages) {
      this.byId.set(message.id | 0, message);
      if (j1939 && message.id & EXTENDED) this.byPgn.set(pgnOf(message.id), message);
    }
  }

  find(word: number): Message | undefined {
    const exact = this.byId.get(word & (EXTENDED | ID_MASK));
    return exact ?? (word & EXTENDED ? this.byPgn.get(pgnOf(word)) : undefined);
  }

  *fields(): Iterable<FieldDef> {
    for (const message of this.byId.values()) {
      for (const signal of message.signals) yield fieldOf(message, signal);
    }
  }
}
