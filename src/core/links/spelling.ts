import { tildeDecode, tildeEncode } from "../addresses/tilde";

/** One end of a link. Without a database, it is looked for in those that are open. */
export interface End {
  database?: string;
  table: string;
  column: string;
}

/** A foreign key that the file does not declare. */
export interface Link {
  from: End;
  to: End;
}

export const LINK_FORM = "TABLE.COLUMN:TABLE.COLUMN, such as flights.origin:airports.iata";

/** Reads the value of `link=` or `--link`. */
export function parseLink(text: string): Link | undefined {
  const ends = text.split(":").map((end) => end.split(".").map(tildeDecode));
  const isEnd = (names: string[]): boolean => [2, 3].includes(names.length) && !names.includes("");
  if (ends.length !== 2 || !ends.every(isEnd)) return undefined;
  const [from, to] = ends.map((names) => ({
    database: names.at(-3),
    table: names.at(-2)!,
    column: names.at(-1)!,
  }));
  return { from: from!, to: to! };
}

export function linkText({ from, to }: Link): string {
  const endText = ({ database, table, column }: End): string =>
    [database ?? [], table, column].flat().map(tildeEncode).join(".");
  return `${endText(from)}:${endText(to)}`;
}

export const endWords = ({ table, column }: End): string => `${table}.${column}`;
