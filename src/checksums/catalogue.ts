/** Every checksum that has a name: the CRCs of the RevEng catalogue, from js-crc, and the sums. */
import { createRequire } from 'node:module';
import { Crc } from './crc.js';
import { piecesOf, RunningChecksum, type Checksum } from './model.js';
import { sums } from './sums.js';

interface LibraryModel {
  (bytes: Uint8Array): string;
  create(): { update(bytes: Uint8Array): unknown; hex(): string };
}

interface Entry {
  readonly name: string;
  readonly bits: number;
  readonly make: () => Checksum;
  made?: Checksum;
}

const SUM_ALIASES = { LRC: 'SUM-8/NEGATED', XOR: 'XOR-8', SUM: 'SUM-8' };

let entries: Map<string, Entry> | undefined;

/** People write `CRC-16/MODBUS`, `crc16_modbus` and `CRC16 Modbus` for the same model. */
function keyOf(name: string): string {
  return name.toUpperCase().replace(/[-_/\s]/g, '');
}

/** The library does not give its parameters, but its results fix the table of a faster engine. */
function crcFrom(name: string, bits: number, model: LibraryModel): Checksum {
  const size = Math.ceil(bits / 8);
  const fast = bits <= 32 && bits % 8 === 0;
  return (
    (fast ? Crc.like(name, size, (bytes) => parseInt(model(bytes), 16)) : undefined) ?? {
      name,
      size,
      compute(data) {
        const running = model.create();
        for (const piece of piecesOf(data)) running.update(piece);
        const value = BigInt(`0x${running.hex()}`);
        return bits <= 32 ? Number(value) : value;
      },
    }
  );
}

function load(): Map<string, Entry> {
  const models = createRequire(import.meta.url)('js-crc/models') as Record<string, LibraryModel>;
  const byKey = new Map<string, Entry>();
  const byModel = new Map<LibraryModel, Entry>();
  // A model is exported first as `crc_16_ibm_3740`, for its own name, and then for each alias.
  for (const [exported, model] of Object.entries(models)) {
    const [, bits, ...words] = exported.toUpperCase().split('_');
    const name = `CRC-${bits}/${words.join('-')}`;
    const entry = byModel.get(model) ?? {
      name,
      bits: Number(bits),
      make: () => crcFrom(name, Number(bits), model),
    };
    byModel.set(model, entry);
    byKey.set(keyOf(exported), entry);
  }
  for (const sum of sums()) {
    const entry = { name: sum.name, bits: sum.size * 8, make: () => sum };
    byKey.set(keyOf(sum.name), entry);
    for (const [alias, name] of Object.entries(SUM_ALIASES)) {
      if (name === sum.name) byKey.set(alias, entry);
    }
  }
  return byKey;
}

function distinctEntries(): Entry[] {
  return [...new Set((entries ??= load()).values())];
}

function checksumOf(entry: Entry): Checksum {
  return (entry.made ??= entry.make());
}

/** The catalogue of checksums. It is loaded when it is first asked. */
export const checksums = {
  /** By name or alias, in any letter case and with any punctuation. */
  find(name: string): Checksum | undefined {
    const entry = (entries ??= load()).get(keyOf(name));
    return entry && checksumOf(entry);
  },

  names(): string[] {
    return distinctEntries().map(({ name }) => name);
  },
};

/** The checksums that fill 1 to 4 whole bytes. */
export function runningChecksums(): RunningChecksum[] {
  return distinctEntries()
    .filter(({ bits }) => bits <= 32 && bits % 8 === 0)
    .map(checksumOf)
    .filter((checksum) => checksum instanceof RunningChecksum);
}
