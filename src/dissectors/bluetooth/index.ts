import type { Dissector } from '../../plugin-api.js';
import { advertisingData } from './ad/ad.js';
import { altBeacon, iBeacon } from './ad/beacons.js';
import { eddystone } from './ad/eddystone.js';
import { hciWithDirection, linuxMonitor } from './hci/carriers.js';
import { hci } from './hci/hci.js';
import { btle } from './link/btle.js';
import { nordicHeader, radioHeader } from './link/sniffers.js';

export const bluetoothDissectors: readonly Dissector[] = [
  hci,
  hciWithDirection,
  linuxMonitor,
  btle,
  radioHeader,
  nordicHeader,
  advertisingData,
  iBeacon,
  altBeacon,
  eddystone,
];
