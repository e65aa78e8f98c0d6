/** All that a dissector may use, built in or from a plugin. */
export * from './checksums/index.js';
export { hold, release, type Holder } from './core/budget.js';
export type { Scan, Shortage } from './core/byte-cursor.js';
export type { Attempt, Cursor, RecordInfo } from './core/cursor.js';
export { defineField, defineFields, defineRules, defineState } from './core/declarations.js';
export type { FieldDef, FieldSpec, Rule, RuleSpec } from './core/declarations.js';
export type { Severity, StateKey, Value } from './core/declarations.js';
export { Confidence, defineDissector } from './core/dissector.js';
export type { Dissector, Guess, Host, OptionSpec, OptionValues, Place } from './core/dissector.js';
export { DissectError } from './core/errors.js';
export { JsonValue, verifyVersion } from './core/json-file.js';
export { LIMITS } from './core/limits.js';
export { didYouMean } from './core/nearest.js';
export type { DerivedBuffer, Finding, Piece } from './core/record.js';
export { formatIpv4, formatIpv6, formatMac } from './core/spelling.js';
export { hex, hexBytes, plural, uintBytes, viewOf } from './core/spelling.js';
export { StreamReader, type StreamOrigin } from './core/stream/reader.js';
export type { Stream } from './core/stream/stream.js';
