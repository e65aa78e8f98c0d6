import type { ReadOptions } from '../format.js';
import { SourceCode } from './code/source-code.js';
import { DumpLines } from './dumps/dump-lines.js';
import { Listing } from './dumps/listing.js';
import { DerivedTabs } from './dumps/tshark-tabs.js';
import { isPreamble, isRuler, isToolBanner } from './lines/banners.js';
import { Quoting, QUOTING } from './lines/quoting.js';
import type { Model } from './lines/template.js';
import { TextReader } from './lines/text-reader.js';
import { headingOf, readTime } from './records/heading.js';
import type { RecordBuilder } from './records/record-builder.js';
import { Records } from './records/records.js';
import { startsWithPlaceholder } from './rows/omission.js';
import { refusal, type Line } from './rows/row.js';
import { labelEnds } from './typed/labels.js';
import { LeadColumn, type Stamp } from './typed/lead-column.js';
import { isModemLine, modemData } from './typed/modem.js';
import { TypedLines } from './typed/typed-lines.js';

const ARROW = /^\s*(<+(?=\s)|<-+|<=+|-+>|=+>|[←→])\s*(?=\S)/;
/** Comments, Markdown fences, the borders of tables, and the ruler of Emacs. */
const IGNORED =
  /^\s*(#(?![\da-f]{2}#)|\/\/|;|--\s|%\s|87654321 {2}0011 |(```|~~~)[\w+-]*\s*$|[-=+_|\u2500-\u257f][-=+_|\s\u2500-\u257f]*$)/i;
/** tcpdump -vv dumps single fields too, indented further than the packet. */
const FIELD_DUMP = /^\t[\t ]+0x[\da-f]{4}: /;
const OFFSET_AHEAD = /^(0x)?[\da-f]{4,16}(: |\s\s)/i;

function blanked(line: Line, length: number): Line {
  return { ...line, text: ' '.repeat(length) + line.text.slice(length) };
}

/** Gives each line of hex text to the part that knows its kind: dump, source code or typed bytes. */
export class HexReader extends TextReader {
  protected readonly nothingFound =
    'this text holds no hex bytes. To read it in another way, add --from base64, decimal or raw.';
  private readonly records: Records;
  private readonly dumps: DumpLines;
  private readonly code: SourceCode;
  private readonly typed: TypedLines;
  private readonly listing: Listing;
  private readonly leads = new LeadColumn((line, stamp) => this.readAfter(line, stamp));
  private readonly quoting = new Quoting((line) => this.readInTurn(line));
  private readonly derivedTabs = new DerivedTabs();
  /** `00 01 02 …` is a ruler above a dump, and bytes anywhere else. */
  private ruler: Line | undefined = undefined;
  private inComment = false;
  /** A tool is describing packets, and only its dumps are their bytes. */
  private dumpsOnly = false;
  /** tshark follows a stream in raw mode, where each line is a segment. */
  private linesAreRecords = false;
  /** What the later pieces of a long line are. */
  private pieces: 'bytes' | 'comment' | 'words' = 'words';

  constructor(record: RecordBuilder, split: ReadOptions['split']) {
    super(record, split);
    this.records = new Records(record, split);
    this.code = new SourceCode(this.records);
    this.typed = new TypedLines(this.records);
    this.listing = new Listing(this.records);
    const release = (line: Line) => this.readOrHold(line, 0);
    this.dumps = new DumpLines(this.records, release, () => {
      this.ruler = undefined;
      this.typed.dropDoubtful();
    });
  }

  protected read(line: Line): Model | undefined {
    return this.split !== 'line' && this.quoting.holds(line) ? undefined : this.readInTurn(line);
  }

  private readInTurn(whole: Line): Model | undefined {
    const { code, typed, records } = this;
    this.forgetModels();
    const line = whole.indent > 0 ? whole : this.uncovered(whole);
    if (!code.resume(line)) {
      if (line.indent > 0) this.readPiece(line);
      else this.readLineStart(line);
    }
    this.inComment ||= code.opensComment || typed.opensComment;
    code.opensComment = typed.opensComment = false;
    const ends = (this.split === 'line' || this.linesAreRecords) && !line.unfinished;
    if (ends) records.end();
    const row = code.steadyRow ?? typed.steadyRow;
    const model = this.dumps.model ?? (row && { row });
    const steady = model?.row.line === line && !this.inComment && !this.quoting.arrows;
    return steady && !ends ? model : undefined;
  }

  private forgetModels(): void {
    this.dumps.model = this.code.steadyRow = this.typed.steadyRow = undefined;
  }

  protected override repeated(bytes: number): void {
    if (this.records.dump !== undefined) this.records.dump.written += bytes;
  }

  protected finish(): void {
    this.quoting.flush();
    this.endParagraph();
    this.typed.column.finish();
    this.code.finish();
    this.records.end();
  }

  private endParagraph(): void {
    this.dumps.settle();
    this.leads.settle();
    this.releaseRuler();
    this.typed.finish();
  }

  /** The line with mail quoting and the rest of a block comment turned into spaces. */
  private uncovered(whole: Line): Line {
    const quoting = this.quoting.arrows ? undefined : QUOTING.exec(whole.text);
    const line = quoting ? blanked(whole, quoting[0].length) : whole;
    const opening = this.inComment ? undefined : /^\s*\/\*/.exec(line.text);
    if (!this.inComment && !opening) return line;
    const close = line.text.indexOf('*/', opening?.[0].length);
    this.inComment = close < 0;
    return blanked(line, close < 0 ? line.text.length : close + 2);
  }

  private readPiece(line: Line): void {
    if (this.pieces === 'bytes' && !this.typed.endedInComment) this.typed.readPiece(line);
    else if (this.pieces === 'words' && /[\da-f]{2}/i.test(line.text)) {
      throw refusal({ ...line, indent: 0 }, 0, 'a line this long must start with its bytes.');
    }
  }

  private readLineStart(line: Line): void {
    const { text } = line;
    this.pieces = 'comment';
    if (text.trim() === '') {
      if (line.unfinished && !this.inComment) this.pieces = 'bytes';
      else if (this.split === 'blank') {
        this.endParagraph();
        this.records.end();
      }
      return;
    }
    const ignored = IGNORED.test(text);
    if (ignored && !startsWithPlaceholder(text.trim())) return;
    if (this.dumpsOnly && FIELD_DUMP.test(text)) return;
    this.dumps.settle(line);
    this.leads.settle(line);
    this.pieces = 'words';
    if (ignored) return this.typed.readWords(line, 0);
    if (this.derivedTabs.covers(text)) return;
    if (isPreamble(text)) return this.readPreamble(text);
    if (!line.unfinished && this.listing.read(line)) return;
    const stamp = this.leads.stampOf(line, this.records.dump !== undefined);
    if (stamp !== undefined) return this.readAfter(line, stamp);
    if (!line.unfinished && this.dumps.read(line, 0, !this.dumpsOnly)) return;
    if ((this.records.form === undefined || /offset/i.test(text)) && isRuler(text)) {
      this.releaseRuler();
      this.ruler = line;
      this.dumps.hints.octal = text.includes('(o)');
      if (this.split === 'line' && /^\s*\d/.test(text)) this.releaseRuler();
    } else this.readOrHold(line, this.readStamp(line));
  }

  /** A row whose first number is unlike the rest waits for the next line. */
  private readOrHold(line: Line, from: number): void {
    const endsInText = () => this.typed.firstReading(line, from)?.tail === 'text';
    const stampedDump = from > 0 && OFFSET_AHEAD.test(line.text.slice(from).trimStart());
    const mayHold = !this.dumpsOnly && !stampedDump;
    this.releaseRuler();
    if (!mayHold || !this.leads.holds(line, from, endsInText)) this.readUndumped(line, from);
  }

  private readAfter(line: Line, stamp: Stamp | undefined): void {
    this.readUndumped(line, stamp === undefined ? 0 : this.readStamp(line, stamp));
  }

  private readPreamble(text: string): void {
    this.releaseRuler();
    this.records.announce({});
    if (text.startsWith('Follow: ')) this.linesAreRecords = /,raw\s*$/.test(text);
    // WinDbg's dw, dd and dq print little-endian words.
    const command = /^\s*(?:\d+: ?\w+(?::\w+)?|l?kd)> *d([bwdqc])\b/.exec(text);
    this.dumps.afterCommand = command !== null;
    this.dumps.hints.swapped = command !== null && command[1] !== 'b';
  }

  private releaseRuler(): void {
    const { ruler } = this;
    this.ruler = undefined;
    if (ruler === undefined || /offset|addr/i.test(ruler.text)) return;
    this.readUndumped(ruler, this.readStamp(ruler));
  }

  /** Takes a time stamp or an arrow from the start of the line, and returns where the rest starts. */
  private readStamp({ text }: Line, stamp: Stamp | undefined = readTime(text, 0)): number {
    const from = stamp?.next ?? 0;
    const rest = text.slice(from, from + 80);
    const arrow = ARROW.exec(rest) ?? (this.quoting.arrows || stamp ? QUOTING.exec(rest) : null);
    if (stamp === undefined && arrow === null) return 0;
    this.releaseRuler();
    this.quoting.arrows ||= arrow !== null && /^\s*<+\s/.test(arrow[0]);
    this.records.announce({ time: stamp?.time });
    return from + (arrow?.[0].length ?? 0);
  }

  private readUndumped(line: Line, from: number): void {
    const { text } = line;
    const { typed, records } = this;
    this.releaseRuler();
    if (!line.unfinished && isModemLine(text, from)) return this.readModemLine(line);
    const row = typed.firstReading(line, from);
    const plain = row !== undefined && (row.tail === 'none' || row.tail === 'text') && !row.fault;
    if (!plain && isToolBanner(text)) {
      this.dumpsOnly = true;
      records.announce({ time: headingOf(text, true).time });
    } else if ((from > 0 || !plain) && this.readPrefixedDump(line, from)) {
      return;
    } else if (this.dumpsOnly && !(plain && row.cells.length > 3)) {
      typed.readWords(line, from);
    } else if (
      (row?.tail === 'text' || !this.code.start(line, from)) &&
      typed.read(line, from, row)
    ) {
      this.pieces = 'bytes';
    } else {
      this.code.previous = line;
    }
  }

  private readModemLine(line: Line): void {
    this.records.announce({});
    const at = modemData(line.text);
    if (at >= 0) this.typed.read(line, at, this.typed.firstReading(line, at));
  }

  /** A log may put its own time and tag before each row of a dump. */
  private readPrefixedDump(line: Line, from: number): boolean {
    const { text } = line;
    if (line.unfinished || !/[:\s]\s(?<=[\da-f]{4}..)/i.test(text)) return false;
    const afterStamp = from + text.slice(from).search(/\S|$/);
    const at = [afterStamp, ...labelEnds(text, from)].find(
      (end) => end > afterStamp - Math.sign(from) && OFFSET_AHEAD.test(text.slice(end, end + 24)),
    );
    if (at === undefined || /^\s*[\da-f]{2}\s/i.test(text.slice(from, at))) return false;
    const { records } = this;
    const before = records.heading;
    records.heading = { ...headingOf(text.slice(from, at), false), time: before?.time };
    if (this.dumps.read(line, at, false)) return true;
    records.heading = before;
    return false;
  }
}
