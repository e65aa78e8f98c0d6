/** Makes pages in this process, and reads their data back. */
import { sourceOfBytes } from '../../src/formats/source.js';
import { htmlView } from '../../src/output/html/index.js';
import { dissectSource } from '../../src/run/input-run.js';
import { setupOf } from '../../src/run/library.js';
import { bytes } from '../support/dissect.js';
import { connection, pcap, udp } from '../support/packets.js';

export async function pageOf(content, { name = 'input', ...options } = {}) {
  let html = '';
  const view = htmlView({ write: (text) => (html += text) });
  const { form, session } = await dissectSource(
    sourceOfBytes(name, Buffer.from(content)),
    {
      setup: setupOf(options),
      recording: { ...view.recording, explain: options.explain },
      read: options,
    },
    { record: (record, run) => view.record(record, run.form) },
  );
  view.endInput(name, form, session.records);
  view.end();
  return html;
}

export function dataOf(html) {
  const [, text] = /<script id="data"[^>]*>\n(.*)\n<\/script>/s.exec(html);
  const lines = text.split('\n').map((line) => JSON.parse(line));
  const records = lines.flatMap(({ record }) => record ?? []);
  return { records, totals: lines.at(-1).totals };
}

export function runsOf({ buffers }) {
  return buffers.flatMap(({ runs }) => runs.map(({ base64 }) => Buffer.from(base64, 'base64')));
}

/** `count` datagrams, of which those numbered in `broken` have a wrong checksum. */
export function datagrams(count, broken) {
  const good = udp(Buffer.from('hello'));
  const bad = bytes(good.subarray(0, -1), Buffer.from('!'));
  return pcap(Array.from({ length: count }, (_, i) => (broken.includes(i + 1) ? bad : good)));
}

/** A SOCKS 5 login (RFC 1928, RFC 1929), sent in segments of `segmentSize` bytes. */
export function login(password, segmentSize) {
  const tcp = connection({ port: 1080 });
  const secret = Buffer.from(password);
  return pcap([
    tcp.open(),
    tcp.client('050102'),
    tcp.server('0502'),
    tcp.client(bytes('0104', Buffer.from('user'), [secret.length], secret), segmentSize),
    tcp.server('0100'),
    tcp.close(),
  ]);
}
