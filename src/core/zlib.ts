/** Node.js's zlib, on first use, because it is slow to load and most runs do without. */
export function zlib() {
  return process.getBuiltinModule('node:zlib');
}
