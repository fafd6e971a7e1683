import { Href } from "../../core/addresses/href";
import { splitAdded } from "../../core/fields/address";
import type { TablePage } from "../../core/pages/table-page";
import { shownOf, type OpenDatabase } from "../../sources/open-database";
import { queriesArePrivate } from "../session/kept-queries";
import { session } from "../session/session";
import { TabMemory } from "../session/tab-memory";

// A formula lives in a view's address, which the visitor has left by the time they come to publish.

const MOST_FORMULAS = 200;

export interface UsedFormula {
  /** The keys of the files that were open as its database. */
  sources: string[];
  table: string;
  name: string;
  formula: string;
}

const used = new TabMemory<UsedFormula[]>("formulas", []);

const sourcesOf = (database: OpenDatabase): string[] => shownOf(database)?.madeFrom ?? [database.copyKey];

/** The formulas that this tab has shown on a database's tables, each after those that it may use. */
export function formulasUsedOn(database: OpenDatabase): UsedFormula[] {
  const open = sourcesOf(database);
  return used.value.filter(({ sources }) => sources.every((key) => open.includes(key)));
}

export function rememberFormulas({ href, database: name, table, query }: TablePage): void {
  const database = session.opened.databases.find(({ source }) => source.name === name);
  if (!database || query || queriesArePrivate()) return;
  const shown = Href.parse(href)
    .getAll("_add")
    .map(splitAdded)
    .flatMap(([field, formula]) =>
      formula === undefined ? [] : { sources: sourcesOf(database), table, name: field, formula },
    );
  if (shown.length === 0) return;
  const replaced = formulasUsedOn(database).filter(
    (old) => old.table === table && shown.some((one) => one.name === old.name),
  );
  used.value = [...used.value.filter((one) => !replaced.includes(one)), ...shown].slice(-MOST_FORMULAS);
}
