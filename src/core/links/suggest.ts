import { areAlike } from "../../common/alike-columns";
import { isoParts } from "../../common/iso-dates";
import type { Row } from "../../sqlite/values";
import type { Database } from "../databases/database";
import type { Instance } from "../databases/instance";
import { attempt } from "../errors";
import { REMOTE_BYTES, startBudget, type Job } from "../requests/job";
import { sqlName } from "../schema/names";
import type { Column, ForeignKey, Table } from "../schema/table-info";
import { writtenSql } from "./matching";
import { nameAgreement } from "./naming";
import { listedTables } from "./overview";
import { linkText, type End } from "./spelling";

const SAMPLE_ROWS = 2000;
const MOST_TABLES = 60;
const MOST_COLUMNS = 200;
const MOST_SUGGESTIONS = 12;
const LONGEST_KEY = 100;
/** The share of a column's values that must be found, where its name points to the target and where it does not. */
const LEAST_SHARE = { named: 0.25, unnamed: 0.8 };
/** Fewer values than this may agree by chance. */
const LEAST_UNNAMED_VALUES = 3;
/** Counts and ids overlap by chance, so numbers need a name's support unless they are as long as a postcode. */
const SHORT_NUMBER = /^-?\d{1,4}$|^-?\d+\.\d+$/;

export interface Suggestion {
  /** As `link=` takes it. */
  text: string;
  from: Required<End>;
  to: Required<End>;
  /** Of the different values in the table's first rows, how many there are, and how many the target has. */
  tried: number;
  found: number;
}

interface Sampled {
  database: Database;
  table: Table;
  column: Column;
  values: Set<string>;
  /** As far as the sample shows. */
  isUnique: boolean;
  isWhole: boolean;
  /** Those of its table. */
  keys: ForeignKey[];
}

type Read = (database: Database, sql: string, params?: Record<string, string>) => Promise<Row[] | undefined>;

/** Links that the values and the names point to, the likeliest first. None is made here. */
export async function suggestLinks(instance: Instance, job: Job): Promise<Suggestion[]> {
  let bytesLeft = REMOTE_BYTES.facet;
  // A table that is too slow or too far away gives no suggestion.
  const read: Read = async (database, sql, params) => {
    await job.pause();
    const budget = startBudget(job, instance.settings.sql_time_limit_ms, bytesLeft);
    const { value } = await attempt(() => database.connection.all({ sql, params, budget }));
    bytesLeft = budget.bytesLeft;
    return value;
  };
  const columns = await sampleAll(instance, read);
  const best = new Map<Sampled, { target: Sampled; found: number; score: number }>();
  for (const target of columns.filter(({ isUnique }) => isUnique)) {
    const sources = columns.filter((source) => mayLink(source, target));
    const present = sources.length > 0 ? await valuesAmong(target, sources, read) : new Set();
    for (const source of sources) {
      const found = [...source.values].filter((value) => present.has(value)).length;
      const [share, agreement] = [found / source.values.size, agreementOf(source, target)];
      if (share < (agreement > 0 ? LEAST_SHARE.named : LEAST_SHARE.unnamed)) continue;
      const score = share + agreement / 2 + (target.column.keyPosition ? 0.1 : 0);
      if (score > (best.get(source)?.score ?? 0)) best.set(source, { target, found, score });
    }
  }

  const suggestions: Suggestion[] = [];
  const taken = new Set<Sampled>();
  for (const [source, { target, found }] of [...best].sort((a, b) => b[1].score - a[1].score)) {
    // Two unique columns each suggest the other, and one way is enough.
    if (suggestions.length === MOST_SUGGESTIONS || (taken.has(target) && best.get(target)!.target === source))
      continue;
    const [from, to] = [endOf(source), endOf(target)];
    const shortest = (end: Required<End>): End =>
      columns.some(({ database, table }) => table.name === end.table && database.name !== end.database)
        ? end
        : { ...end, database: undefined };
    const text = linkText({ from: shortest(from), to: shortest(to) });
    if (!(await (await instance.links()).trial(text)).key) continue;
    taken.add(source);
    suggestions.push({ text, from, to, tried: source.values.size, found });
  }
  return suggestions;
}

async function sampleAll(instance: Instance, read: Read): Promise<Sampled[]> {
  const listed = (await listedTables(instance)).filter(({ table }) => !table.isView);
  // Nothing is fetched for a suggestion unless the visitor has brought a file to link.
  if (listed.length < 2 || listed.every(({ database }) => database.file.remote)) return [];
  const sampled: Sampled[] = [];
  const localFirst = listed.sort((a, b) => Number(a.database.file.remote) - Number(b.database.file.remote));
  for (const { database, table } of localFirst.slice(0, MOST_TABLES)) {
    const keys = await (await database.schema()).foreignKeysFrom(table);
    const columns = table.columns.filter(({ type }) => !/blob/i.test(type)).slice(0, MOST_COLUMNS);
    const cells = columns.map(({ name }) => `substr(${writtenSql(sqlName(name))}, 1, ${LONGEST_KEY + 1})`);
    const rows = await read(
      database,
      `select ${cells.join()} from ${sqlName(table.name)} limit ${SAMPLE_ROWS}`,
    );
    for (const [i, column] of rows ? columns.entries() : []) {
      const filled = rows!.map((row) => row[i]).filter((cell) => typeof cell === "string");
      if (filled.length === 0 || filled.some((cell) => cell.length > LONGEST_KEY)) continue;
      const values = new Set(filled);
      const [isUnique, isWhole] = [values.size === filled.length, rows!.length < SAMPLE_ROWS];
      sampled.push({
        database,
        table,
        column,
        values,
        isUnique,
        isWhole,
        keys,
      });
    }
  }
  return sampled;
}

const endOf = ({ database, table, column }: Sampled): Required<End> => ({
  database: database.name,
  table: table.name,
  column: column.name,
});

const agreementOf = (source: Sampled, target: Sampled): number => nameAgreement(endOf(source), endOf(target));

const hasKey = ({ keys, column }: Sampled): boolean =>
  keys.some(({ columns }) => columns.includes(column.name));

const declaresKey = (from: Sampled, to: Sampled): boolean =>
  from.database === to.database &&
  from.keys.some(({ link, otherTable }) => !link && otherTable === to.table.name);

function mayLink(source: Sampled, target: Sampled): boolean {
  if (hasKey(source) || hasKey(target) || source.table === target.table) return false;
  // The database's own author has said how these two are related.
  if (declaresKey(source, target) || declaresKey(target, source)) return false;
  const agreement = agreementOf(source, target);
  const isTelling = (value: string): boolean => !SHORT_NUMBER.test(value) && !isoParts(value);
  const values = [...source.values].slice(0, 20);
  if (agreement === 0 && (values.length < LEAST_UNNAMED_VALUES || !values.some(isTelling))) return false;
  // Two tables' amounts share a name and some values, and have nothing to do with each other.
  if (agreement === 1 && !values.some(isTelling)) return false;
  // Tables with the same columns are for stacking.
  const names = ({ table }: Sampled): string[] => table.columns.map(({ name }) => name);
  return agreement === 3 || !areAlike(names(source), names(target));
}

/** Those of the sources' values that the target has. */
async function valuesAmong(target: Sampled, sources: Sampled[], read: Read): Promise<Set<unknown>> {
  if (target.isWhole) return target.values;
  const wanted = JSON.stringify([...new Set(sources.flatMap(({ values }) => [...values]))]);
  const written = writtenSql(sqlName(target.column.name));
  const sql = `select distinct ${written} from ${sqlName(target.table.name)}
    where ${written} in (select value from json_each(:wanted))`;
  return new Set((await read(target.database, sql, { wanted }))?.flat() ?? target.values);
}
