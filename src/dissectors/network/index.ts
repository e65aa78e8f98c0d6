import type { Dissector } from '../../plugin-api.js';
import { arp } from './arp.js';
import { cooked, cooked2 } from './cooked.js';
import { ethernet } from './ethernet.js';
import { gre } from './gre.js';
import { icmp } from './icmp.js';
import { icmpv6 } from './icmpv6.js';
import { ipv4 } from './ipv4.js';
import { extensionHeaders } from './ipv6-extensions.js';
import { ipv6 } from './ipv6.js';
import { llc } from './llc.js';
import { loopback, rawIp } from './loopback.js';
import { mpls } from './mpls.js';
import { pppoe } from './pppoe.js';
import { tcp } from './tcp.js';
import { udp } from './udp.js';
import { vlan } from './vlan.js';
import { vxlan } from './vxlan.js';

export const networkDissectors: readonly Dissector[] = [
  ethernet,
  vlan,
  llc,
  mpls,
  pppoe,
  loopback,
  rawIp,
  cooked,
  cooked2,
  arp,
  ipv4,
  ipv6,
  ...extensionHeaders,
  icmp,
  icmpv6,
  udp,
  tcp,
  gre,
  vxlan,
];
