import { plural } from "../../common/counts";
import { SqliteError } from "../../sqlite/errors";
import { Href, tablePath } from "../addresses/href";
import type { Database } from "../databases/database";
import { RequestError } from "../errors";
import { isUnique } from "../schema/is-unique";
import { findNamed, sqlName } from "../schema/names";
import type { LinkedKeys } from "../schema/schema";
import type { Column, ForeignKey, Table } from "../schema/table-info";
import { filterKey } from "../table/filter-pairs";
import { writtenSql } from "./matching";
import { endWords, LINK_FORM, linkText, parseLink, type End, type Link } from "./spelling";

const MOST_REPEATS_LISTED = 50;
const REPEATS_NAMED = 3;

export interface Refusal {
  message: string;
  /** The target's rows that share a value. */
  repeatsHref?: string;
}

/** What became of a link that was asked for. It has a key or a refusal. */
export interface Verdict {
  text: string;
  isConfigured: boolean;
  /** Absent if it names something that is not there. */
  ends?: Record<keyof Link, Required<End>>;
  key?: ForeignKey;
  refusal?: Refusal;
}

interface Place {
  database: Database;
  table: Table;
  column: Column;
}

/** A link whose ends have been looked for. Its target's values are read only when it is first needed. */
interface Entry extends Verdict {
  places?: [from: Place, to: Place];
  judging?: Promise<Verdict>;
}

export interface LinkSetting {
  databases: Database[];
  /** The values of `link=`. The config's links are found in the databases. */
  asked: string[];
  mayJoin(from: string, to: string): boolean;
}

/** The links of the open databases. An edit makes a new instance, and so has each of them judged again. */
export class LinkBook {
  private listing: Promise<Entry[]> | undefined;

  constructor(private readonly setting: LinkSetting) {}

  async verdicts(): Promise<Verdict[]> {
    return Promise.all((await this.entries()).map((entry) => this.judged(entry)));
  }

  /** What would become of one more. */
  async trial(text: string): Promise<Verdict> {
    return this.judged(await this.locate(text, false));
  }

  /** The links that start or end in a database, or in one of its tables. */
  async at(database: string, ...[end, table]: Parameters<LinkedKeys>): ReturnType<LinkedKeys> {
    const near = (await this.entries()).filter(
      ({ ends }) => ends?.[end].database === database && (table === undefined || ends[end].table === table),
    );
    const verdicts = await Promise.all(near.map((entry) => this.judged(entry)));
    return {
      keys: verdicts.flatMap(({ key }) => key ?? []),
      refused: verdicts.flatMap(({ ends, refusal }) =>
        refusal ? { column: ends!.from.column, message: refusal.message } : [],
      ),
    };
  }

  private entries(): Promise<Entry[]> {
    return (this.listing ??= this.list().catch((error) => {
      this.listing = undefined;
      throw error;
    }));
  }

  /** A column has one link, so a later one takes the place of an earlier, and the address's that of the config's. */
  private async list(): Promise<Entry[]> {
    const { databases, asked } = this.setting;
    const entries = new Map<string, Entry>();
    for (const text of [...databases.flatMap((database) => this.configuredIn(database)), ...asked]) {
      const entry = await this.locate(text, !asked.includes(text));
      entries.set(JSON.stringify(entry.ends?.from ?? text), entry);
    }
    return [...entries.values()];
  }

  /** A link to or from a table that the visitor may not see is not mentioned, as a foreign key is not. */
  private configuredIn(home: Database): string[] {
    const isSeen = ({ database, table }: End): boolean =>
      (this.setting.databases.find(({ name }) => name === database) ?? home).allows("view-table", table);
    return Object.entries(home.config.tables ?? {})
      .flatMap(([table, { links = {} }]) =>
        Object.entries(links).map(([column, to]) => ({ from: { database: home.name, table, column }, to })),
      )
      .filter(({ from, to }) => isSeen(from) && isSeen(to))
      .map(linkText);
  }

  private async locate(text: string, isConfigured: boolean): Promise<Entry> {
    const link = parseLink(text);
    if (!link)
      return { text, isConfigured, refusal: { message: `“${text}” is not a link. Write ${LINK_FORM}.` } };
    try {
      const from = await this.find(link.from);
      const to = await this.find(link.to, from.database);
      return { text, isConfigured, places: [from, to], ends: { from: endAt(from), to: endAt(to) } };
    } catch (error) {
      if (!(error instanceof RequestError || error instanceof SqliteError)) throw error;
      return { text, isConfigured, refusal: refusalOf(link, error.message) };
    }
  }

  /** @param home Where to look first. */
  private async find(end: End, home?: Database): Promise<Place> {
    const { databases } = this.setting;
    const searched =
      end.database === undefined ? databases : databases.filter(({ name }) => name === end.database);
    const holders = [];
    for (const database of searched) {
      // A database that cannot be read has a notice of its own.
      const schema = await database.schema().catch((error) => {
        if (!(error instanceof SqliteError)) throw error;
      });
      if (schema?.entry(end.table)) holders.push({ database, table: await schema.table(end.table) });
    }
    const places = holders.flatMap((holder) => {
      const column = findNamed(holder.table.shown, end.column);
      return column ? { ...holder, column } : [];
    });
    const place = places.find(({ database }) => database === home) ?? (places.length === 1 && places[0]);
    if (place) return place;
    if (places.length > 1) {
      const names = places.map(({ database }) => `${database.name}.${endWords(end)}`);
      throw new RequestError(`Several databases have ${endWords(end)}. Write ${names.join(" or ")}.`);
    }
    throw new RequestError(
      holders.length > 0
        ? `${end.table} has no column called ${end.column}.`
        : `No table called ${end.table} is open${end.database ? ` in ${end.database}` : ""}.`,
    );
  }

  private judged(entry: Entry): Promise<Verdict> {
    const { text, isConfigured, ends, refusal, places } = entry;
    if (!places) return Promise.resolve({ text, isConfigured, refusal });
    return (entry.judging ??= this.judge(...places).then(
      (outcome) => ({ text, isConfigured, ends, ...outcome }),
      (error) => {
        if (error instanceof SqliteError)
          return { text, isConfigured, ends, refusal: refusalOf(ends!, `${error.message}.`) };
        entry.judging = undefined;
        throw error;
      },
    ));
  }

  private async judge(from: Place, to: Place): Promise<Pick<Verdict, "key" | "refusal">> {
    const link = { from: endAt(from), to: endAt(to) };
    const refuse = (reason: string): { refusal: Refusal } => ({ refusal: refusalOf(link, reason) });
    if (from.column === to.column) return refuse("Choose two different columns.");
    if (from.database !== to.database && !this.setting.mayJoin(from.database.name, to.database.name))
      return refuse(`SQL in ${from.database.name} may not read ${to.database.name}.`);
    const declared = (await (await from.database.schema()).declaredKeysFrom(from.table)).find(
      ({ columns }) => columns.length === 1 && columns[0] === from.column.name,
    );
    if (declared) return refuse(`The database already has a foreign key from it to ${declared.otherTable}.`);

    const isIndexed = await isUnique(to.database, to.table, to.column);
    const repeats = isIndexed ? [] : await repeatsOf(from, to);
    if (repeats.length > 0) return { refusal: refusalOfRepeats(link, repeats) };
    const isPlain = [from, to].every(
      ({ column: { affinity, collation } }) =>
        affinity === to.column.affinity && affinity !== "BLOB" && collation === "BINARY",
    );
    return {
      key: {
        database: from.database.name,
        table: from.table.name,
        columns: [from.column.name],
        otherDatabase: to.database.name,
        otherTable: to.table.name,
        otherColumns: [to.column.name],
        link: { isIndexed, isPlain },
      },
    };
  }
}

function endAt({ database, table, column }: Place): Required<End> {
  return { database: database.name, table: table.name, column: column.name };
}

function refusalOf({ from, to }: Link, reason: string): Refusal {
  return { message: `${endWords(from)} is not linked to ${endWords(to)}. ${reason}` };
}

type Repeat = [value: string, rows: number];

function refusalOfRepeats(link: { from: End; to: Required<End> }, repeats: Repeat[]): Refusal {
  const { database, table, column } = link.to;
  const named = repeats
    .slice(0, REPEATS_NAMED)
    .map(([value, rows]) => `“${value}” is in ${plural(rows, "row")}`);
  const reason =
    `Values of ${column} repeat in ${table}, so a row would match several and be counted twice: ` +
    `${named.join(", ")}${repeats.length > named.length ? ", and more repeat" : ""}. ` +
    "Remove the repeats, or link to another column.";
  // A column with no type may hold a number as either.
  const listed = repeats.flatMap(([value]) => [
    JSON.stringify(value),
    ...(/^-?(0|[1-9]\d*)(\.\d*[1-9])?$/.test(value) ? [value] : []),
  ]);
  const href = new Href(tablePath(database, table), [
    [filterKey(column, "in"), `[${listed.join()}]`],
    ["_sort", column],
  ]);
  return { ...refusalOf(link, reason), repeatsHref: href.toString() };
}

function repeatsOf(from: Place, { database, table, column }: Place): Promise<Repeat[]> {
  const read = async (): Promise<Repeat[]> => {
    const written = writtenSql(sqlName(column.name));
    const rows = await database.connection.all({
      sql: `select ${written}, count(*) from ${sqlName(table.name)} where ${written} is not null
        group by 1 having count(*) > 1 order by 2 desc, 1 limit ${MOST_REPEATS_LISTED}`,
    });
    return rows.map(([value, count]) => [value as string, Number(count)]);
  };
  // What was published with one database says nothing of edits to another.
  if (from.database !== database) return read();
  return database.publishedOr(from.table.name, ["repeats", table.name, column.name], read);
}
