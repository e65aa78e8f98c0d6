/** `npm run bench` runs every suite; `npm run bench -- gzip hex` runs those named. */
import { readdirSync } from 'node:fs';

const folder = new URL('suites/', import.meta.url);
const known = readdirSync(folder).map((file) => file.replace(/\.js$/, ''));
const wanted = process.argv.length > 2 ? process.argv.slice(2) : known;
const unknown = wanted.find((name) => !known.includes(name));
if (unknown !== undefined) {
  console.error(`There is no suite "${unknown}". Choose from ${known.join(', ')}.`);
  process.exit(2);
}

console.log('| Job | Time | Peak memory | Peer | Speed against the peer | Goal |');
console.log('| --- | --- | --- | --- | --- | --- |');
for (const name of wanted) await (await import(new URL(`${name}.js`, folder))).default();
