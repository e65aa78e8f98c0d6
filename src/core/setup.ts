import { defineField, type FieldDef } from './declarations.js';
import type { Dissector, Guess, Host, OptionValues, Place } from './dissector.js';
import { DissectError } from './errors.js';
import { didYouMean } from './nearest.js';
import type { Registry } from './registry.js';
import { RouteTable, type Route } from './route-table.js';

/** How the user wants bytes to be read. */
export interface DecodeOptions {
  readonly as?: string;
  /** Each as `tcp.port==N,DISSECTOR`. */
  readonly decodeAs?: readonly string[];
  /** Shows card numbers and passwords instead of masking them. */
  readonly reveal?: boolean;
  /** The dissectors' own options. */
  readonly options?: OptionValues;
}

/** A dissector with its settings, in one shape so that the hot path sees only that. */
export class Bound {
  readonly layer: FieldDef;
  readonly carrier: boolean;
  readonly repeats: boolean;
  readonly dissect: Dissector['dissect'];
  readonly guess: Guess<unknown> | undefined;
  readonly score: Guess<unknown>['score'] | undefined;
  /** It has run in this input, so its `finish` is due. */
  used = false;
  /** The selection of fields last asked about, and whether it holds any of this dissector's. */
  selection: object | undefined = undefined;
  selected = false;

  constructor(
    readonly dissector: Dissector,
    readonly settings: unknown,
  ) {
    this.layer = defineField(dissector.name, dissector.title);
    this.carrier = dissector.carrier ?? false;
    this.repeats = dissector.repeats ?? false;
    this.dissect = dissector.dissect;
    this.guess = dissector.guess;
    this.score = dissector.guess?.score;
  }
}

const PORT_TABLES = ['tcp.port', 'udp.port'];
const DECODE_AS = /^\s*([\w.]+)\s*==?\s*(\d+)(?:\s*-\s*(\d+))?\s*,\s*(\S+)\s*$/;

/** A registry configured by the user's options: who reads what, with which settings. */
export class Setup {
  readonly reveal: boolean;
  /** `--as`, which overrides everything, and what an option selects for bytes with no link type. */
  readonly forced: Bound | undefined;
  readonly selected: Bound | undefined;
  readonly all: Bound[] = [];
  private readonly bindings = new Map<string | Dissector, Bound>();
  /** So few that looking through them beats a map. */
  private readonly tables: RouteTable[] = [];
  private readonly candidatesByPlace: Record<string, (Bound[] | undefined)[]> = {
    input: new Array<undefined>(256).fill(undefined),
    payload: new Array<undefined>(256).fill(undefined),
    stream: new Array<undefined>(256).fill(undefined),
  };
  private readonly options: OptionValues;

  constructor(
    readonly registry: Registry,
    decode: DecodeOptions,
    private readonly host: Host,
  ) {
    this.options = decode.options ?? {};
    this.reveal = decode.reveal ?? false;
    for (const dissector of registry.dissectors.values()) {
      const bound = this.bind(dissector);
      this.bindings.set(dissector.name, bound);
      for (const [table, keys] of Object.entries(dissector.on ?? {})) {
        this.table(table).add(keys, { bound, named: false });
      }
    }
    for (const text of decode.decodeAs ?? []) this.addDecodeAs(text);
    this.forced = decode.as === undefined ? undefined : this.bound(decode.as);
    this.selected = this.all.find(({ dissector }) =>
      Object.entries(dissector.options ?? {}).some(
        ([name, spec]) => spec.selects && (this.options[name] ?? false) !== false,
      ),
    );
  }

  bound(dissector: string | Dissector): Bound {
    const known = this.bindings.get(dissector);
    if (known !== undefined) return known;
    if (typeof dissector === 'string') return this.bound(this.registry.dissector(dissector));
    return this.bind(dissector);
  }

  route(table: string, key: number | string): Route | undefined {
    return this.findTable(table)?.get(key);
  }

  /** What the user named for either port, or else what is registered for the lower one first. */
  portRoute(table: string, a: number, b: number): Route | undefined {
    const routes = this.findTable(table);
    if (routes === undefined) return undefined;
    const low = routes.get(a < b ? a : b);
    const high = routes.get(a < b ? b : a);
    return low === undefined || (high?.named && !low.named) ? high : low;
  }

  /** The dissectors that may claim data with this first byte. */
  candidates(place: Exclude<Place, 'port'>, firstByte: number): readonly Bound[] {
    const { input, payload, stream } = this.candidatesByPlace;
    const byFirstByte = place === 'payload' ? payload : place === 'stream' ? stream : input;
    return (byFirstByte[firstByte] ??= this.findCandidates(place, firstByte));
  }

  /** Every field that can occur, those from options and large tables included. */
  fields(): Map<string, FieldDef> {
    const fields = this.registry.fields();
    for (const { dissector, settings } of this.all) {
      for (const field of dissector.moreFields?.(settings) ?? []) fields.set(field.name, field);
    }
    return fields;
  }

  /** The fields that a name in `-e` or a filter stands for: itself, or those of an alias. */
  resolveField(name: string): readonly FieldDef[] {
    const aliases = this.registry.aliases();
    const found = aliases.get(name) ?? this.registry.fields().get(name) ?? this.fields().get(name);
    if (found !== undefined) return [found].flat();
    const hint = didYouMean(name, [...aliases.keys(), ...this.fields().keys()]);
    throw new DissectError(`no field is named "${name}".${hint} "dissect list fields" shows them.`);
  }

  private findCandidates(place: Exclude<Place, 'port'>, firstByte: number): Bound[] {
    return this.all.filter(
      ({ dissector: { guess } }) =>
        guess?.places.includes(place) && (guess.firstByte?.(firstByte) ?? true),
    );
  }

  private bind(dissector: Dissector): Bound {
    const bound = new Bound(dissector, dissector.configure?.(this.options, this.host));
    this.bindings.set(dissector, bound);
    this.all.push(bound);
    return bound;
  }

  private findTable(name: string): RouteTable | undefined {
    const { tables } = this;
    for (let i = 0; i < tables.length; i++) if (tables[i].name === name) return tables[i];
    return undefined;
  }

  private table(name: string): RouteTable {
    return this.findTable(name) ?? this.tables[this.tables.push(new RouteTable(name)) - 1];
  }

  private addDecodeAs(text: string): void {
    const match = DECODE_AS.exec(text);
    if (match === null) {
      throw new DissectError(`cannot read -d "${text}". Write it as -d tcp.port==8080,http.`);
    }
    const [, table, first, last = first, name] = match;
    if (!PORT_TABLES.includes(table)) {
      throw new DissectError(`-d takes tcp.port or udp.port, not "${table}".`);
    }
    if (Number(last) > 65535 || Number(first) > Number(last)) {
      throw new DissectError(`-d "${text}": ports run from 0 up to 65535.`);
    }
    const ports = Array.from(
      { length: Number(last) - Number(first) + 1 },
      (_, i) => Number(first) + i,
    );
    this.table(table).add(ports, { bound: this.bound(name), named: true });
  }
}
