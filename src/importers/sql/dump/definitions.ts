import type { DumpDialect } from "./dialect";
import { literalOf, type Literal } from "./literals";
import type { Token } from "./scanner";
import { after, depthChange, identifier, isSign, isWord, namesInBrackets } from "./tokens";
import { numberAfter, takeName, type Name } from "./tokens";

export interface DumpedColumn {
  /** What rows know it by. It lasts through a renaming. */
  key: string;
  /** As the server would compare it. */
  name: string;
  label: string;
  /** In lower case, without its length. */
  type: string;
  isGenerated?: boolean;
  default?: Literal;
  /** The first number of a column that numbers its rows. */
  countsFrom?: bigint;
}

export interface ForeignKey {
  columns: string[];
  table: Name;
  otherColumns: string[];
}

/** Its lists are replaced and never changed, so that an earlier state can be kept. */
export interface Definition {
  columns: readonly DumpedColumn[];
  primaryKey: readonly string[];
  foreignKeys: readonly ForeignKey[];
}

/** What a column's definition may refer to. */
export interface Types {
  dialect: DumpDialect;
  /** By name, and by schema and name. */
  domains: Map<string, DumpedColumn>;
  /** The first number of each. */
  sequences: Map<string, bigint>;
}

const CONSTRAINTS = ["constraint", "primary", "foreign", "unique", "check"];
/** To PostgreSQL these are ordinary names. */
const MYSQL_INDEXES = ["key", "index", "fulltext", "spatial"];
// prettier-ignore
const ENDS_A_DEFAULT = [
  ...CONSTRAINTS, "not", "null", "references", "collate", "comment", "on", "auto_increment", "after", "first", "invisible",
];

export function isColumn([first, second]: Token[], dialect: DumpDialect): boolean {
  if (isWord(first, "exclude")) return !isWord(second, "using") && !isSign(second, "(");
  if (isWord(first, "period")) return !isWord(second, "for");
  return !isWord(first, ...CONSTRAINTS) && !(dialect === "mysql" && isWord(first, ...MYSQL_INDEXES));
}

export function plainColumn(name: string, type = ""): DumpedColumn {
  return { key: name, name, label: name, type };
}

export function columnOf([first, ...rest]: Token[], types: Types): DumpedColumn {
  const { parts } = takeName(rest);
  const domain = types.domains.get(parts.join("."));
  const column = { ...domain, ...plainColumn(identifier(first)), label: first!.text };
  column.type = domain?.type ?? parts.at(-1)!.toLowerCase();
  const isWide = isWord(rest[0], "varying") || (isSign(rest[0], "(") && rest[1]?.text !== "1");
  if (column.type === "bit" && types.dialect === "postgres" && isWide) column.type = "varbit";
  const options = after(rest, "default");
  const ofType = options ? rest.slice(0, -options.length) : rest;
  const isList = ofType.some((token, i) => isSign(token, "[") && !isWord(ofType[i - 1], "array"));
  if (isList || isWord(rest[0], "array")) column.type = "array";
  column.isGenerated = isSign(after(rest, "as")?.[0], "(");
  if (/serial/.test(column.type) || after(rest, "auto_increment") || after(rest, "identity")) {
    return { ...column, countsFrom: numberAfter(rest, "start") ?? 1n };
  }
  return options ? withDefault(column, options, types) : column;
}

/** @param tokens What follows DEFAULT. */
export function withDefault(column: DumpedColumn, tokens: Token[], types: Types): DumpedColumn {
  if (isWord(tokens[0], "nextval")) {
    const name = tokens.find(({ kind }) => kind === "string")?.text ?? "";
    const sequence = name.split(".").at(-1)!.replaceAll('"', "").toLowerCase();
    return { ...column, countsFrom: types.sequences.get(sequence) ?? 1n };
  }
  let depth = 0;
  const end = tokens.findIndex(
    (token, i) => (depth += depthChange(token)) === 0 && i > 0 && isWord(token, ...ENDS_A_DEFAULT),
  );
  return { ...column, default: literalOf(end < 0 ? tokens : tokens.slice(0, end)) };
}

/** Takes the keys from a column's definition or from a constraint. Returns whether there was one. */
export function addKeys(table: Definition, item: Token[], own?: DumpedColumn): boolean {
  const primary = after(item, "primary", "key");
  const target = after(item, "references");
  if (primary) table.primaryKey = own ? [own.name] : namesInBrackets(primary);
  if (target) {
    const columns = own ? [own.name] : namesInBrackets(after(item, "foreign", "key") ?? []);
    const other = takeName(target);
    const otherColumns = isSign(target[0], "(") ? namesInBrackets(target) : [];
    table.foreignKeys = [...table.foreignKeys, { columns, table: other, otherColumns }];
  }
  return primary !== undefined || target !== undefined;
}

/** PostgreSQL may have two names that differ only in case. */
export function columnNamed({ columns }: Definition, name: string): DumpedColumn | undefined {
  return (
    columns.find((column) => column.name === name) ??
    columns.find((column) => column.name.toLowerCase() === name.toLowerCase())
  );
}

export function replaceColumn(table: Definition, old: DumpedColumn, column: DumpedColumn): void {
  table.columns = table.columns.map((one) => (one === old ? { ...column, key: old.key } : one));
  const renamed = (name: string): string => (name === old.name ? column.name : name);
  table.primaryKey = table.primaryKey.map(renamed);
  table.foreignKeys = table.foreignKeys.map((key) => ({ ...key, columns: key.columns.map(renamed) }));
}
