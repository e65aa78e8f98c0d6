import { createRequire } from 'node:module';

/** Read on demand, by the package's own name, so it is found from the source and the bundles. */
export function version(): string {
  return (createRequire(import.meta.url)('dissect/package.json') as { version: string }).version;
}
