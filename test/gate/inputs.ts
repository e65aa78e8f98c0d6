import { inProcess } from '../support/in-process.js';
import { pcap, udp } from '../support/packets.js';

export const good = (words = 'reading', options = {}) => udp(Buffer.from(words), options);

/** The UDP checksum, at offset 40, has one bit wrong. */
export function bad(words = 'reading') {
  const frame = good(words);
  frame[41] ^= 1;
  return frame;
}

export const GOOD = pcap([good()]);
export const BAD = pcap([good(), bad()]);
export const spaced = (frame) => frame.toString('hex').replace(/../g, '$& ');
export const config = (settings) => ({ 'dissect.config.json': JSON.stringify(settings, null, 2) });

export const check = (args, options) => inProcess(['check', ...args], options);

/** The JSON report, with the exit status and each sample's findings as `rule severity ×count`. */
export async function checked(args, options) {
  const { status, stdout, stderr } = await check(['--json', ...args], options);
  if (stdout === '') throw new Error(stderr);
  const report = JSON.parse(stdout);
  const rules = ({ rules }) =>
    rules.map(({ rule, severity, count }) => `${rule} ${severity} ×${count}`);
  const found = Object.fromEntries(report.samples.map((sample) => [sample.source, rules(sample)]));
  return { ...report, exit: status, found, stderr };
}

/** A plugin whose frames are `a5`, a secret byte, and a byte that must equal `--probe-last`. */
export const PLUGIN = `export default ({ defineDissector, defineFields, defineRules }) => {
  const fields = defineFields('probe', { magic: 'Magic', secret: 'Secret', last: 'Last' });
  const rules = defineRules('probe', { last: { severity: 'error', title: 'It ends well', explanation: 'It must.' } });
  return defineDissector({
    name: 'probe', title: 'Probe', fields: [fields], rules: [rules], extensions: ['.probe'],
    options: {
      'probe-last': { type: 'number', description: 'The last byte' },
      'probe-message': { type: 'file', description: 'What to say' },
    },
    configure: (options, host) => ({
      last: options['probe-last'] ?? 0,
      message: options['probe-message'] ? host.readText(options['probe-message']) : 'Wrong.',
    }),
    guess: { places: ['input'], score: (c) => (c.u8At(c.position) === 0xa5 ? 100 : 0) },
    dissect(c, { last, message }) {
      c.u8(fields.magic);
      c.mask(c.position, 1);
      c.bytes(fields.secret, 1);
      if (c.u8(fields.last) === last) return;
      c.fail(rules.last, { message, offset: 0, length: 3, fix: Uint8Array.of(0xa5, c.u8At(1), last) });
    },
  });
};`;
