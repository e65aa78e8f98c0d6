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
  return {
    coloured: true,
    bold: chalk.bold,
    dim: chalk.dim,
    pass: chalk.green,
    error: chalk.red,
    warning: chalk.yellow,
    note: chalk.cyan,
    fields: [chalk.cyan, chalk.magenta, chalk.blueBright, chalk.yellow],
  };
}

/** What a view needs to know of where it is printed. */
export interface Screen {
  readonly palette: Palette;
  readonly columns: number;
  /** A terminal, where a line that is too long would wrap. */
  readonly terminal?: boolean;
}
