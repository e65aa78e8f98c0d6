/**
 * Checks the packets that pcap-parser reads, for a program that already uses it:
 *
 *   node examples/pcap-parser.mjs samples/network/broken-checksums.pcap
 */
import { createSession } from 'dissect';
import pcapParser from 'pcap-parser';

const session = createSession();
let linkType;

function printFailures(record) {
  for (const check of record?.checks ?? []) {
    if (check.status === 'fail')
      console.log(`${record.index ?? 'end'}: ${check.rule}: ${check.message}`);
  }
}

pcapParser
  .parse(process.argv[2])
  .on('globalHeader', (header) => (linkType = header.linkLayerType))
  .on('packet', ({ header, data }) => {
    const record = session.dissect(data, {
      linkType,
      reportedLength: header.originalLength,
      seconds: header.timestampSeconds,
      nanoseconds: header.timestampMicroseconds * 1000,
    });
    printFailures(record);
  })
  .on('end', () => printFailures(session.finish()));
