export type Paint = (text: string) => string;

/** Colour by meaning. It is never the only carrier of that meaning. */
export interface Palette {
  readonly coloured: boolean;
  readonly bold: Paint;
  readonly dim: Paint;
  readonly pass: Paint;
  readonly error: Paint;
  readonly warning: Paint;
  readonly note: Paint;
  /** Colours that tell neighbouring fields apart. */
  readonly fields: readonly Paint[];
}

const same: Paint = (text) => text;

export const PLAIN: Palette = {
  coloured: false,
  bold: same,
  dim: same,
  pass: same,
  error: same,
  warning: same,
  note: same,
  fields: [same],
};

export async function colourPalette(): Promise<Palette> {
  const { Chalk } = await import('chalk');
  const chalk = new Chalk({ level: 1 });
  // chalk joins all its arguments, and `replace` and `map` pass more than the text.
  const paint =
    (style: Paint): Paint =>
    (text) =>
      style(text);
  return {
    coloured: true,
    bold: paint(chalk.bold),
    dim: paint(chalk.dim),
    pass: paint(chalk.green),
    error: paint(chalk.red),
    warning: paint(chalk.yellow),
    note: paint(chalk.cyan),
    fields: [chalk.cyan, chalk.magenta, chalk.blueBright, chalk.yellow].map(paint),
  };
}

/** What a view needs to know of where it is printed. */
export interface Screen {
  readonly palette: Palette;
  readonly columns: number;
  /** A terminal, where a line that is too long would wrap. */
  readonly terminal?: boolean;
}
