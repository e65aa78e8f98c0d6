/** Reading 100 MB of hex text in each main shape, against `xxd -r`. */
import { writeFileSync } from 'node:fs';
import { DISSECT, input, installed, measure, report, seeded } from '../tools.js';

const TEXT_BYTES = 100e6;

function noise(length) {
  const random = seeded();
  return Buffer.from(Uint32Array.from({ length: Math.ceil(length / 4) }, random).buffer, 0, length);
}

function rows(bytes, width, write) {
  const lines = [];
  for (let at = 0; at < bytes.length; at += width)
    lines.push(write(bytes.subarray(at, at + width), at));
  return `${lines.join('\n')}\n`;
}

function xxdRow(row, at) {
  const groups = row.toString('hex').replace(/..../g, '$& ').padEnd(40);
  const text = row.toString('latin1').replace(/[^ -~]/g, '.');
  return `${at.toString(16).padStart(8, '0')}: ${groups} ${text}`;
}

const SHAPES = [
  { name: 'xxd dump', flags: '-r', perByte: 68 / 16, write: (bytes) => rows(bytes, 16, xxdRow) },
  {
    name: 'plain rows',
    flags: '-r -p',
    perByte: 61 / 30,
    write: (bytes) => rows(bytes, 30, (row) => row.toString('hex')),
  },
  { name: 'one line', flags: '-r -p', perByte: 2, write: (bytes) => bytes.toString('hex') },
];

export default async function () {
  for (const { name, flags, perByte, write } of SHAPES) {
    const file = await input(`hex-${name.replace(' ', '-')}.txt`, (path) =>
      writeFileSync(path, write(noise(Math.floor(TEXT_BYTES / perByte)))),
    );
    const peer = installed('xxd')
      ? { name: `xxd ${flags}`, ...measure(`xxd ${flags} "${file}"`) }
      : undefined;
    report(
      `--brief, 100 MB of hex text, ${name}`,
      measure(`${DISSECT} --brief "${file}"`),
      peer,
      '1×',
    );
  }
}
