/** The public API: what a plugin or a program may use. */
export type {
  BufferJson,
  CheckJson,
  FieldJson,
  RecordJson,
  ValueJson,
} from './output/json-types.js';
export * from './plugin-api.js';
export { createSession, dissect, dissectFile } from './run/library.js';
export type { DissectOptions, PacketInfo, PacketSession } from './run/library.js';
export type { Plugin, PluginApi } from './run/plugins.js';
export { testDissector, type DissectorTest, type Example } from './run/tester.js';
