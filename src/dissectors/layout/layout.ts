import { defineDissector, DissectError } from '../../plugin-api.js';
import type { Host, OptionSpec } from '../../plugin-api.js';
import { compile, fieldsOf, type Layout, type LayoutSource } from './compile.js';
import { readMessage } from './messages.js';
import { rules } from './rules.js';

export const endianOption: OptionSpec = {
  type: 'string',
  choices: ['big', 'little'],
  description: 'Byte order for Qt (default big) and layouts (default little)',
};

/** The option's value is a file, a file and one of its structs, or the text itself. */
function sourceOf(value: string, host: Host): Pick<LayoutSource, 'text' | 'origin' | 'struct'> {
  const chosen = host.isFile(value) ? undefined : /^(.+):([A-Za-z_]\w*)$/.exec(value);
  const path = chosen?.[1] ?? value;
  const looksLikeText = /[;{\n]|^[^/\\.]*$/.test(value) && /[\s;{]|^$/.test(value);
  if (looksLikeText && !host.isFile(path)) return { text: value, origin: '--layout' };
  return { text: host.readText(path), origin: path, struct: chosen?.[2] };
}

export const layout = defineDissector<Layout | undefined>({
  name: 'layout',
  title: 'Layout',
  rules: [rules],
  repeats: true,
  options: {
    layout: {
      type: 'file',
      selects: true,
      description: 'Describe the bytes in C syntax: the text, a FILE, or FILE:STRUCT',
    },
    endian: endianOption,
  },

  configure(options, host) {
    if (options.layout === undefined) return undefined;
    const source = sourceOf(String(options.layout), host);
    const compiled = compile({
      ...source,
      prefix: 'layout',
      littleEndian: options.endian !== 'big',
    });
    const { name = 'the last struct', rivals } = compiled;
    if (rivals.length > 0) {
      const way =
        source.origin === '--layout'
          ? `end with "${rivals[0]} message;"`
          : `give --layout ${source.origin}:${rivals[0]}`;
      host.warn(`the layout has several structs, and ${name} is read. For another, ${way}`);
    }
    return compiled;
  },

  moreFields: (compiled) => (compiled === undefined ? [] : fieldsOf(compiled)),

  dissect(c, compiled) {
    if (compiled === undefined) {
      throw new DissectError(
        'the layout dissector needs --layout, with a file or members: "u8 id; u16 len;".',
      );
    }
    readMessage(c, compiled);
  },
});
