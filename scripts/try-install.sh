#!/usr/bin/env bash
# Installs the committed package as users do, outside the checkout, and tries it there.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
cp "$root/examples/sensor-plugin.mjs" "$root/samples/network/udp.pcap" "$root/samples/bluetooth/ibeacon.hex" .

try() {
  "$1" udp.pcap | grep -q 'UDP, 5 bytes'
  "$1" check udp.pcap >/dev/null
  "$1" ibeacon.hex | grep -q Apple
  "$1" --help >/dev/null
  echo '53 4e 08 00 2a 08 66 51' | "$1" --plugin ./sensor-plugin.mjs | grep -q '21.5 °C'
  echo "installed and ran: $1"
}

tarball="$work/$(npm pack --silent "$root" | tail -n 1)"
repository="git+file://$root#$(git -C "$root" rev-parse HEAD)"
for source in tarball repository; do
  mkdir "$source-local"
  (cd "$source-local" && echo '{"type":"module"}' >package.json && npm install --silent "${!source}")
  try "$source-local/node_modules/.bin/dissect"
  npm install --silent --global --prefix "$work/$source-global" "${!source}"
  try "$source-global/bin/dissect"
done

cd tarball-local
cat >program.ts <<'END'
import { dissect, testDissector, type Plugin, type RecordJson } from 'dissect';

const plugin: Plugin = ({ defineDissector, defineFields }) => {
  const fields = defineFields('one', { byte: 'Byte' });
  return defineDissector({ name: 'one', title: 'One', fields: [fields], dissect: (c) => void c.u8(fields.byte) });
};
testDissector('one', { plugins: [plugin], examples: [{ bytes: '07' }] });
const record: RecordJson = dissect(Uint8Array.of(7), { as: 'one', plugins: [plugin] });
if (record.fields[0].fields?.[0].value !== 7) throw new Error('the library gave a wrong value');
END
"$root/node_modules/.bin/tsc" --strict --module nodenext --target es2022 program.ts
node program.js
echo 'a TypeScript program compiled and ran'
