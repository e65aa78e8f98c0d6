/** The shape of `--json`, which is also what the library returns. */
import type { Severity } from '../core/declarations.js';

export type ValueJson =
  number | string | boolean | null | ValueJson[] | { [key: string]: ValueJson };

export interface FieldJson {
  name: string;
  offset: number;
  length: number;
  bits?: [first: number, count: number];
  bit_order?: 'lsb';
  buffer?: number;
  value?: ValueJson;
  display?: string;
  guess?: string;
  fields?: FieldJson[];
}

export interface CheckJson {
  rule: string;
  status: 'pass' | 'fail' | 'unverified';
  severity: Severity;
  offset?: number;
  length?: number;
  buffer?: number;
  line?: number;
  column?: number;
  actual?: ValueJson;
  expected?: ValueJson;
  cause?: string;
  fix?: string;
  message: string;
  working?: string[];
}

export interface BufferJson {
  kind: string;
  label: string;
  length: number;
  records: number[];
}

export interface RecordJson {
  source: string;
  index?: number;
  offset?: number;
  line?: number;
  length: number;
  reported_length?: number;
  time?: string;
  direction?: 'sent' | 'received';
  channel?: string;
  summary: string;
  fields: FieldJson[];
  checks: CheckJson[];
  buffers?: BufferJson[];
}
