import type { DissectedRecord } from '../core/record.js';
import type { AdvertiserRow } from './report.js';
import { rounded, Series, Tally } from './tally.js';

/** A scan or connection request names the advertiser, but another device sent it. */
const ASKERS = ['btle.scanning_address', 'btle.initiator_address'];
const DAMAGE = ['btle.crc', 'btle.length'];

export const advertiserFields = [
  'hci.address',
  'hci.rssi',
  'btle.advertising_address',
  'btle.rssi',
  'ad.name',
  ...ASKERS,
];

/** What a controller reports when it has no measurement. */
const NO_RSSI = 127;

interface Sighting {
  readonly address: string;
  name?: string;
  rssi?: number;
}

interface Advertiser {
  readonly address: string;
  name: string | undefined;
  count: number;
  readonly rssi: Series;
}

export class Advertisers {
  readonly tally = new Tally<Advertiser>();

  add({ fields, checks }: DissectedRecord): void {
    // A damaged packet would add a device that does not exist.
    if (checks.some(({ rule, status }) => status === 'fail' && DAMAGE.includes(rule.id))) return;
    let sighting: Sighting | undefined;
    let radioRssi: number | undefined;
    for (const { def, value } of fields) {
      const { name } = def;
      if (ASKERS.includes(name)) return;
      if (name === 'hci.address' || name === 'btle.advertising_address') {
        if (sighting !== undefined) this.count(sighting, radioRssi);
        sighting = { address: String(value) };
      } else if (name === 'btle.rssi' && typeof value === 'number') {
        radioRssi = value;
      } else if (sighting !== undefined && name === 'hci.rssi' && typeof value === 'number') {
        sighting.rssi = value;
      } else if (sighting !== undefined && name === 'ad.name' && typeof value === 'string') {
        sighting.name = value;
      }
    }
    if (sighting !== undefined) this.count(sighting, radioRssi);
  }

  rows(): AdvertiserRow[] {
    return this.tally
      .sorted((a, b) => b.count - a.count)
      .map(({ rssi: { count, min, mean, max }, ...row }) => ({
        ...row,
        rssi: count > 0 ? { min, mean: rounded(mean, 1), max } : undefined,
      }));
  }

  private count(sighting: Sighting, radioRssi: number | undefined): void {
    const { address, name, rssi = radioRssi } = sighting;
    const advertiser =
      this.tally.get(address) ??
      this.tally.add(address, { address, name: undefined, count: 0, rssi: new Series() });
    if (advertiser === undefined) return;
    advertiser.count++;
    // A shortened name is the start of the complete one.
    if (name && !advertiser.name?.startsWith(name)) advertiser.name = name;
    if (rssi !== undefined && rssi !== NO_RSSI) advertiser.rssi.add(rssi);
  }
}
