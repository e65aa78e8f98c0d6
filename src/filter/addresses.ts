/** IP addresses as numbers, so that they can be ordered and masked. */

const DOT = 0x2e;
const ZERO = 0x30;

/** NaN for anything else. It runs for every packet, so it makes no strings. */
export function ipv4Number(text: string): number {
  let address = 0;
  let part = NaN;
  let dots = 0;
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    if (code === DOT) {
      address = (address + part) * 256;
      part = NaN;
      dots++;
    } else {
      part = (part || 0) * 10 + code - ZERO;
      if (code < ZERO || code > ZERO + 9 || part > 255) return NaN;
    }
  }
  return dots === 3 ? address + part : NaN;
}

/** The 32 hex digits of an IPv6 address, which sort as the addresses do. */
export function ipv6Digits(text: string): string | undefined {
  const tail = text.lastIndexOf(':') + 1;
  if (tail === 0) return undefined;
  const embedded = ipv4Number(text.slice(tail));
  if (embedded >= 0) {
    text = `${text.slice(0, tail)}${(embedded >>> 16).toString(16)}:${(embedded & 0xffff).toString(16)}`;
  }
  const halves = text.split('::').map((half) => (half === '' ? [] : half.split(':')));
  const groups = halves.flat();
  const complete =
    halves.length === 1 ? groups.length === 8 : halves.length === 2 && groups.length < 8;
  if (!complete || !groups.every((group) => /^[\da-f]{1,4}$/i.test(group))) return undefined;
  const [start, end = ''] = halves.map((half) => half.map((g) => g.padStart(4, '0')).join(''));
  return (start + end.padStart(32 - start.length, '0')).toLowerCase();
}
