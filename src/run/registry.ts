import type { Dissector } from '../core/dissector.js';
import { Registry } from '../core/registry.js';
import { builtInDissectors } from '../dissectors/index.js';
import { captureRules } from '../formats/capture/rules.js';
import { inputFormats } from '../formats/index.js';
import { gateRules } from '../gate/rules.js';

/** Everything that is built in, then the plugins, which so take over any key that they share. */
export function createRegistry(plugins: readonly Dissector[] = []): Registry {
  const formatRules = inputFormats.flatMap((format) => format.rules ?? []);
  return new Registry(
    [...builtInDissectors, ...plugins],
    [captureRules, gateRules, ...formatRules],
  );
}
