#!/usr/bin/env node
/**
 * Starts the bundle from V8's compiled code, which the build saves beside it. Compiling it anew
 * would take longer than all the rest of a run on one packet.
 */
const { closeSync, fstatSync, openSync, readSync, renameSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { Script } = require('node:vm');

const bundle = join(__dirname, '../dist/cli.cjs');
const cache = join(__dirname, '../dist/cli.cache');

/** Both files pass through this in turn: touching fresh memory costs more than reading them. */
let buffer = Buffer.allocUnsafeSlow(2 * 1024 * 1024);

function readIfThere(path) {
  try {
    const fd = openSync(path, 'r');
    const { size } = fstatSync(fd);
    if (size > buffer.length) buffer = Buffer.allocUnsafeSlow(size);
    const bytes = buffer.subarray(0, readSync(fd, buffer, 0, size, 0));
    closeSync(fd);
    return bytes;
  } catch {
    return undefined;
  }
}

/** Another version of Node.js needs other code. Where it cannot be saved, only speed is lost. */
function saveCache(script) {
  try {
    writeFileSync(`${cache}.${process.pid}`, script.createCachedData());
    renameSync(`${cache}.${process.pid}`, cache);
  } catch {
    // The installation is read-only.
  }
}

const source = readIfThere(bundle)?.toString('latin1');
if (source === undefined) {
  console.error('dissect: the program is not built. Run "npm ci" in its folder.');
  process.exit(2);
}
const cachedData = readIfThere(cache);
const script = new Script(source, { filename: bundle, cachedData });
// A script made from cached code cannot import by itself.
const { main } = script.runInThisContext()(require, bundle, {}, (specifier) => import(specifier));

main(process.argv.slice(2)).then((status) => {
  if (cachedData === undefined || script.cachedDataRejected) saveCache(script);
  process.exit(status);
});
