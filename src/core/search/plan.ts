import { UNSPACED } from "../../common/fold-text";
import { SqliteError } from "../../sqlite/errors";
import { parseFullText, type FullTextDefinition } from "../../sqlite/foreign/full-text-definition";
import type { Pair } from "../addresses/href";
import { RequestError } from "../errors";
import { findNamed, sqlName } from "../schema/names";
import type { Schema } from "../schema/schema";
import type { Table } from "../schema/table-info";
import { Binder, type Condition } from "../table/condition";
import { searchTerms } from "../table/escape-fts";
import { sourceSql } from "../table/source";
import { rawSearchSql, scanSql, textColumns } from "./scan";

/** A file this small is scanned in a moment, which can make up for what its index misses. */
const QUICKLY_SCANNED_BYTES = 32e6;

export interface FullTextIndex {
  name: string;
  isFts5: boolean;
  /** The searched table's column that holds the index's rowid, as SQL. */
  keySql: string;
}

export interface Searched {
  table: Table;
  schema: Schema;
  index: FullTextIndex | undefined;
  binder: Binder;
  /** Whether the text is in FTS syntax. */
  isRaw: boolean;
}

export interface SearchPlan {
  conditions: Condition[];
  warnings: string[];
  /** The condition on the index, as SQL, when every row that is found meets it. */
  match?: string;
}

/** Decides, term by term, between the index and a scan. */
export async function planSearch(searched: Searched, pairs: Pair[]): Promise<SearchPlan> {
  const { table, schema, index, binder } = searched;
  const plan: SearchPlan = { conditions: [], warnings: [] };
  const definition = index && parseFullText(schema.entry(index.name)!.sql);
  const declared = definition?.columns.length ? definition.columns : table.columns.map(({ name }) => name);
  for (const pair of pairs) {
    const [key, text] = pair;
    const column = key === "_search" ? undefined : searchedColumn(key, declared);
    const columns = column === undefined ? textColumns(table) : [column];
    const sql = definition
      ? await new IndexSearch(searched, index, definition, column, plan).sql(text)
      : searchTerms(text)
          .map((term) => scanSql("contains_text", binder.bind(term), columns))
          .join(" and ");
    plan.conditions.push({
      sql,
      pair,
      description: `search ${column ? `column "${column}" ` : ""}matches "${text}"`,
      plainWords: `${column ? `${column} ` : ""}matches “${text}”`,
    });
  }
  return { ...plan, warnings: [...new Set(plan.warnings)] };
}

function searchedColumn(key: string, names: string[]): string {
  const wanted = key.slice("_search_".length);
  const column = findNamed(
    names.map((name) => ({ name })),
    wanted,
  );
  if (column) return column.name;
  throw new RequestError(
    `Cannot search by the column ${wanted}. The searchable columns are: ${names.join(", ")}.`,
  );
}

/** One search of a table that has an index. */
class IndexSearch {
  private readonly isTrigram: boolean;
  /** A contentless index that is searched for its own rows has no text to fall back on. */
  private readonly canScan: boolean;

  constructor(
    private readonly searched: Searched,
    private readonly index: FullTextIndex,
    private readonly definition: FullTextDefinition,
    private readonly column: string | undefined,
    private readonly plan: SearchPlan,
  ) {
    this.isTrigram = definition.tokenizer.includes("trigram");
    this.canScan = definition.content !== "" || index.name !== searched.table.name;
  }

  async sql(text: string): Promise<string> {
    const { binder, isRaw, schema } = this.searched;
    const terms = searchTerms(text).filter((term) => !isRaw || !/^(AND|OR|NOT)$/.test(term));
    const missed = terms.filter((term) => this.misses(term));
    if (missed.length > 0 && !this.canScan)
      this.plan.warnings.push(
        `${this.index.name} keeps no text, and its index may miss rows that hold ${missed.join(" or ")}.`,
      );
    const scanned = this.canScan ? missed : [];
    const indexed = terms.filter((term) => !scanned.includes(term));
    const isSmall = schema.connection.localBytes <= QUICKLY_SCANNED_BYTES;
    const found = indexed.length > 0 ? await this.probe(indexed, isSmall) : "unused";

    const scan = (term: string): string => this.scan("contains_text", term, binder, found !== "unreadable");
    if (found === "unreadable")
      return isRaw ? (rawSearchSql(text, scan) ?? this.refuse(text)) : terms.map(scan).join(" and ");
    if (isRaw) return (scanned.length > 0 && rawSearchSql(text, scan)) || this.lookUp(text);
    const mayMiss =
      isSmall && this.canScan && found !== "unused" && (found === "nothing" || !this.foldsAccents);
    const isWidened = mayMiss && (await this.scanFindsMore(indexed));
    const byIndex = isWidened
      ? [this.widened(indexed, binder)]
      : indexed.length > 0
        ? [this.lookUp(quoted(indexed))]
        : [];
    return [...byIndex, ...scanned.map(scan)].join(" and ");
  }

  private misses(term: string): boolean {
    return this.isTrigram ? [...term].length < 3 : UNSPACED.test(term);
  }

  private get foldsAccents(): boolean {
    const tokenizer = this.definition.tokenizer.join(" ");
    if (this.isTrigram) return /remove_diacritics [12]/.test(tokenizer);
    const isUnicode = tokenizer.includes("unicode61") || (this.index.isFts5 && tokenizer === "porter");
    return isUnicode && !tokenizer.includes("remove_diacritics 0");
  }

  private match(query: string, binder: Binder): string {
    return `${sqlName(this.column ?? this.index.name)} match ${binder.bind(query)}`;
  }

  private among(condition: string): string {
    return `${this.index.keySql} in (select rowid from ${sqlName(this.index.name)} where ${condition})`;
  }

  private lookUp(query: string): string {
    const match = this.match(query, this.searched.binder);
    this.plan.match ??= match;
    return this.among(match);
  }

  /** Tries the index, to its last match where that is quick. */
  private async probe(terms: string[], isThorough: boolean): Promise<"rows" | "nothing" | "unreadable"> {
    const binder = new Binder();
    const matches = `select 1 from ${sqlName(this.index.name)} where ${this.match(quoted(terms), binder)}`;
    try {
      const sql = `select count(*) from (${matches} limit ${isThorough ? -1 : 1})`;
      const [row] = await this.searched.schema.connection.all({ sql, params: binder.params });
      return row![0] ? "rows" : "nothing";
    } catch (error) {
      if (!(error instanceof SqliteError) || !this.canScan) throw error;
      // An ordinary table stands in for one that FTS4 will not open, and SQLite's own words would then mislead.
      const isStoodIn =
        error.message === `no such column: ${this.index.name}` || error.message.includes("function MATCH");
      const cause = isStoodIn ? `unknown tokenizer: ${this.definition.tokenizer[0]}` : error.message;
      this.plan.warnings.push(
        `The index ${this.index.name} cannot be used (${cause}), so every row was searched instead.`,
      );
      return "unreadable";
    }
  }

  /** Scans the columns that the index covers, in the table itself if it has them. */
  private scan(finder: string, term: string, binder: Binder, isReadable = true): string {
    const { table } = this.searched;
    const covered = this.column === undefined ? this.definition.indexed : [this.column];
    const mark = binder.bind(term);
    if (covered.length > 0 && covered.every((name) => findNamed(table.columns, name)))
      return scanSql(finder, mark, covered);
    const hasText = covered.length > 0 && isReadable && this.definition.content !== "";
    return hasText ? this.among(scanSql(finder, mark, covered)) : scanSql(finder, mark, textColumns(table));
  }

  /** What the index finds, and what it would if it ignored accents and saw a Latin word amid Chinese. */
  private widened(terms: string[], binder: Binder): string {
    const finder = this.isTrigram ? "contains_text" : "contains_accented_words";
    const either = (term: string): string =>
      `(${this.among(this.match(quoted([term]), binder))} or ${this.scan(finder, term, binder)})`;
    return terms.map(either).join(" and ");
  }

  private async scanFindsMore(terms: string[]): Promise<boolean> {
    const { table, schema } = this.searched;
    const binder = new Binder();
    const sql = `select 1 from ${sourceSql(table)}
      where ${this.widened(terms, binder)} and not ${this.among(this.match(quoted(terms), binder))} limit 1`;
    return (await schema.connection.all({ sql, params: binder.params })).length > 0;
  }

  private refuse(text: string): never {
    throw new RequestError(
      `${text} needs the index ${this.index.name}, which cannot be read. Use only words, "phrases", AND, OR and NOT.`,
    );
  }
}

const quoted = (terms: string[]): string => terms.map((term) => `"${term}"`).join(" ");
