export interface Code {
  readonly name: string;
  /** How many parameter bytes go with it, where that is fixed. */
  readonly size: number | undefined;
}

/** Makes a look-up from rows of hex code, size or `*`, and name. They are parsed on first use. */
export function codeTable(rows: string): (code: number) => Code | undefined {
  let table: Map<number, Code> | undefined;
  return (code) => (table ??= new Map(rows.trim().split('\n').map(parseRow))).get(code);
}

function parseRow(row: string): [number, Code] {
  const [code, size, ...words] = row.split(' ');
  const name = words.join(' ');
  return [parseInt(code, 16), { name, size: size === '*' ? undefined : Number(size) }];
}
