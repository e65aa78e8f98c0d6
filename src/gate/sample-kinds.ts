/** Tells samples from the other files that live in a folder with them. */
import { basename } from 'node:path';
import { isDissectError } from '../core/errors.js';
import type { Registry } from '../core/registry.js';
import { inputFormats } from '../formats/index.js';
import { openInput } from '../formats/read.js';
import { openSource } from '../formats/source.js';
import { latin1, transcoder } from '../formats/text/encoding.js';
import type { Job } from '../run/input-run.js';
import type { Candidate } from './discovery.js';
import { CONFIG_NAME, statOf } from './paths.js';

/** `maybe` is a binary file of no known form: it is a sample if a dissector recognizes it. */
export type Kind = 'sample' | 'maybe' | 'other';

/** Documents and scripts often quote bytes, which does not make them dumps. */
const DOCUMENT = /^(readme|license|licence|copying|changelog|makefile)(\.txt)?$/;
const COMPANION = /\.(md|markdown|rst|adoc|html?|dbc|layout|ya?ml|toml|py|sh|[cm]?[jt]s|sarif)$/;
/** Lists of checksums are hex, and an archive or a picture may satisfy a weak guess. */
const BYSTANDER =
  /((md5|sha\d+)sums?|\.(md5|sha\d+))(\.txt)?$|\.(zip|7z|tar|pdf|png|jpe?g|gif|svg|docx|xlsx|pyc)$/;

/** A packed sample cannot be read, but it is still a sample and must not pass unseen. */
const PACKED = /\.(xz|bz2|zst|lz4|zip|7z)$/;

/** What an earlier run left: a baseline, or a report in any format. They quote bytes too. */
const OWN_OUTPUT =
  /^(\{\s*"(version|\$schema)":|\[\{"description":|<\?xml .*\s*<testsuites|::\w+ file=|.*\n {2}\S+ (error|warning|note|unverified) \w+\.)/;

/** A row of numbers has no letter, or has a decimal point or a separator. */
const DECIMAL = /^[^a-z]*$|[.,;]/i;

export function isCompanion(path: string): boolean {
  const name = basename(path).toLowerCase();
  return name === CONFIG_NAME || DOCUMENT.test(name) || COMPANION.test(name);
}

export class SampleKinds {
  private extensions: readonly string[] | undefined = undefined;

  constructor(private readonly registry: Registry) {}

  /** For a file that turned up in a folder or by a pattern. */
  of({ path, special }: Candidate, job: Job): Kind {
    if (special || basename(path).startsWith('.')) return 'other';
    if (this.hasKnownExtension(path)) return 'sample';
    if (isCompanion(path) || BYSTANDER.test(path.toLowerCase())) return 'other';
    // A broken link has no size. It may stand for a whole folder of samples, so it is reported.
    return statOf(path)?.size === 0 ? 'other' : kindByContent(path, job);
  }

  hasKnownExtension(path: string): boolean {
    this.extensions ??= [...inputFormats, ...this.registry.dissectors.values()]
      .flatMap(({ extensions }) => extensions ?? [])
      .map((extension) => extension.toLowerCase());
    const name = path.toLowerCase().replace(PACKED, '');
    return this.extensions.some((extension) => name.endsWith(extension));
  }
}

/** One wrong character hides an unbroken run of hex from detection, and must not hide a sample. */
function isHexWithSlips(text: string): boolean {
  let balance = 0;
  for (const line of text.split(/[\r\n]+/)) {
    const run = line.replace(/(#|\/\/).*|0x|\s/g, '');
    const slips = run.replace(/[\da-f]/gi, '').length;
    const isHex = run.length >= 8 && slips <= Math.max(1, run.length / 10) && !DECIMAL.test(run);
    balance += isHex ? run.length : -run.length;
  }
  return balance > 0;
}

function kindByContent(path: string, { setup, read }: Job): Kind {
  try {
    const source = openSource(path);
    try {
      const { recognized, encoding, head } = openInput(source, read);
      if (OWN_OUTPUT.test(latin1(head.subarray(0, 4096)))) return 'other';
      if (recognized) return 'sample';
      if (encoding !== undefined)
        return isHexWithSlips(latin1(transcoder(encoding)(head))) ? 'sample' : 'other';
      return (setup.forced ?? setup.selected) === undefined ? 'maybe' : 'sample';
    } finally {
      source.close();
    }
  } catch (error) {
    if (!isDissectError(error)) throw error;
    // What cannot be looked at may be a sample, and checking it reports why.
    return 'sample';
  }
}
