import { foldName } from "../../common/fold-name";
import { quoteName } from "../../sqlite/sql-text";

/** https://www.sqlite.org/lang_keywords.html */
export const KEYWORDS = new Set(
  `abort action add after all alter always analyze and as asc attach autoincrement before begin between by
  cascade case cast check collate column commit conflict constraint create cross current current_date
  current_time current_timestamp database default deferrable deferred delete desc detach distinct do drop
  each else end escape except exclude exclusive exists explain fail filter first following for foreign from
  full generated glob group groups having if ignore immediate in index indexed initially inner insert instead
  intersect into is isnull join key last left like limit match materialized natural no not nothing notnull
  null nulls of offset on or order others outer over partition plan pragma preceding primary query raise
  range recursive references regexp reindex release rename replace restrict returning right rollback row rows
  savepoint select set table temp temporary then ties to transaction trigger unbounded union unique update
  using vacuum values view virtual when where window with without`.split(/\s+/),
);

/** SQLite reads these as values, even where a column of a subquery has the name. */
export const LITERAL_WORDS = ["true", "false"];

/** A name in SQL that a person may read, so quoted only when it must be. */
export function sqlName(name: string): string {
  const isReserved = KEYWORDS.has(foldName(name)) || LITERAL_WORDS.includes(foldName(name));
  return /^[a-z_]\w*$/i.test(name) && !isReserved ? name : quoteName(name);
}

/** Finds by name as SQLite does, without regard to ASCII case. */
export function findNamed<T extends { name: string }>(items: readonly T[], name: string): T | undefined {
  const folded = foldName(name);
  return items.find((item) => item.name === name) ?? items.find((item) => foldName(item.name) === folded);
}
