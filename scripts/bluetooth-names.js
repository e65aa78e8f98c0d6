/** Refreshes the Bluetooth SIG's assigned names from the list that the installed tshark prints. */
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';

const tshark = (...args) => execFileSync('tshark', args, { encoding: 'utf8', maxBuffer: 1 << 30 });
const rows = tshark('-G', 'values')
  .split('\n')
  .filter((line) => line.startsWith('V\tbtcommon.eir_ad.entry.'))
  .map((line) => line.split('\t'));

function table(field, wanted = () => true) {
  const entries = rows
    .filter(([, name, number]) => name.endsWith(`.${field}`) && wanted(Number(number)))
    .map(([, , number, text]) => [Number(number), text.trim()]);
  if (entries.length === 0) throw new Error(`this tshark lists no values for ${field}`);
  return Object.fromEntries(entries);
}

/** The UUIDs in between are units, descriptors and characteristics, which are not advertised. */
const isService = (uuid) => uuid < 0x2700 || uuid >= 0xf000;

const names = {
  source: `Bluetooth SIG Assigned Numbers, as listed by tshark ${tshark('-v').match(/\d[\d.]+/)}`,
  companies: table('company_id'),
  services: table('uuid_16', isService),
  appearances: table('appearance'),
};
writeFileSync('data/bluetooth-names.json', `${JSON.stringify(names, null, 2)}\n`);
