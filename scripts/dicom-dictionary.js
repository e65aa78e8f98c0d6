/**
 * Refreshes the DICOM keywords from the newest dcmjs. Only the standard's tags, keywords and VRs
 * are kept, because the library itself is tens of megabytes and slow to load.
 */
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';

/** What implicit VR means where the standard allows several. `xs` follows PixelRepresentation. */
const CHOICES = { ox: 'OW', lt: 'OW', up: 'UL', px: 'OW' };
const NOT_STANDARD = ['PRIVATE', 'ILLEGAL', 'GENERIC'];

const folder = mkdtempSync(join(tmpdir(), 'dcmjs-'));
try {
  execFileSync('npm', ['install', '--ignore-scripts', '--prefix', folder, 'dcmjs']);
  const { resolve } = createRequire(join(folder, 'index.js'));
  const { dictionary } = await import(pathToFileURL(resolve('dcmjs/dictionary')).href);
  const { version } = JSON.parse(readFileSync(resolve('dcmjs/package.json'), 'utf8'));
  const elements = {};
  for (const { tag, vr, name, version: origin } of Object.values(dictionary)) {
    // A range, such as the overlay groups 6000-60FF, is listed under its first tag.
    const parts = /^\((\w{4})(?:-\w{4})?,(\w{4})(?:-\w{4})?\)$/.exec(tag);
    if (parts === null || !vr || vr === 'na' || NOT_STANDARD.includes(origin)) continue;
    const key = (parts[1] + parts[2]).toLowerCase();
    elements[key] = `${CHOICES[vr] ?? vr} ${name.replace(/^RETIRED_/, '')}`;
  }
  const source = `DICOM PS3.6, as listed by dcmjs ${version} (MIT licence)`;
  writeFileSync('data/dicom-dictionary.json', `${JSON.stringify({ source, elements }, null, 2)}\n`);
} finally {
  rmSync(folder, { recursive: true });
}
