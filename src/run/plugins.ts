import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Dissector } from '../core/dissector.js';
import { DissectError, isDissectError, messageOf } from '../core/errors.js';
import * as pluginApi from '../plugin-api.js';

export type PluginApi = typeof pluginApi;

/** What a plugin exports by default. As a function it gets the API, and so needs no import. */
export type Plugin =
  Dissector | readonly Dissector[] | ((api: PluginApi) => Dissector | readonly Dissector[]);

function isDissector(value: unknown): value is Dissector {
  const { name, title, dissect } = (value ?? {}) as Partial<Dissector>;
  return typeof name === 'string' && typeof title === 'string' && typeof dissect === 'function';
}

export function dissectorsOf(plugin: Plugin): Dissector[] {
  const made: unknown[] = [typeof plugin === 'function' ? plugin(pluginApi) : plugin].flat();
  if (made.length > 0 && made.every(isDissector)) return made;
  throw new DissectError(
    'its default export must be, or return, dissectors that have a name, a title and dissect().',
  );
}

/** A file, or else a package as seen from `folder`, or else one installed beside this program. */
function locate(specifier: string, folder: string): string {
  const path = resolve(folder, specifier);
  for (const [from, request] of [
    [join(folder, 'index.js'), existsSync(path) ? path : specifier],
    [import.meta.url, specifier],
  ]) {
    try {
      return pathToFileURL(createRequire(from).resolve(request)).href;
    } catch (error) {
      const esmOnly = messageOf(error).includes('"exports"');
      if (esmOnly) return locateEsmPackage(from, specifier);
    }
    if (/^[./]/.test(specifier)) break;
  }
  throw new DissectError('there is no such file or package.');
}

/** A package whose `exports` has only an `import` condition is hidden from `require.resolve`. */
function locateEsmPackage(from: string, name: string): string {
  const require = createRequire(from);
  const root = (require.resolve.paths(name) ?? []).map((path) => join(path, name)).find(existsSync);
  let target = root && (require(join(root, 'package.json')) as { exports?: unknown }).exports;
  while (typeof target === 'object' && target !== null) {
    const conditions = target as Record<string, unknown>;
    target = conditions['.'] ?? conditions.node ?? conditions.import ?? conditions.default;
  }
  if (root && typeof target === 'string') return pathToFileURL(join(root, target)).href;
  throw new DissectError('the package exports no main module.');
}

/** Loads plugins from files or packages, with relative paths starting at `folder`. */
export async function loadPlugins(
  specifiers: readonly string[],
  folder = process.cwd(),
): Promise<Dissector[]> {
  const dissectors: Dissector[] = [];
  for (const specifier of new Set(specifiers)) {
    try {
      const module = (await import(locate(specifier, folder))) as { default: Plugin };
      dissectors.push(...dissectorsOf(module.default));
    } catch (error) {
      const cause = isDissectError(error) ? error.message : String(error).split('\n')[0];
      throw new DissectError(`cannot load the plugin ${specifier}: ${cause}`);
    }
  }
  return dissectors;
}
