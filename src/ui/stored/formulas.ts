import { Href } from "../../core/addresses/href";
import type { TablePage } from "../../core/pages/table-page";
import { shownOf, type OpenDatabase } from "../../sources/open-database";
import { queriesArePrivate } from "../session/kept-queries";
import { session } from "../session/session";
import { TabMemory } from "../session/tab-memory";
import { formulasAfter, type Formula } from "./formulas-after";

// A formula lives in a view's address, which the visitor has left by the time they come to publish.

const MOST_FORMULAS = 200;

export interface UsedFormula extends Formula {
  /** The keys of the files that were open as its database. */
  sources: string[];
  table: string;
}

const used = new TabMemory<UsedFormula[]>("formulas", []);

const sourcesOf = (database: OpenDatabase): string[] => shownOf(database)?.madeFrom ?? [database.copyKey];

/** The formulas that this tab has shown on a database's tables, each after those that it may use. */
export function formulasUsedOn(database: OpenDatabase): UsedFormula[] {
  const open = sourcesOf(database);
  return used.value.filter(({ sources }) => sources.every((key) => open.includes(key)));
}

/** @param before The address that was shown before this page. */
export function rememberFormulas({ href, database: name, table, query }: TablePage, before: string): void {
  const database = session.opened.databases.find(({ source }) => source.name === name);
  if (!database || query || queriesArePrivate()) return;
  const known = formulasUsedOn(database).filter((old) => old.table === table);
  const kept = formulasAfter(known, Href.parse(before), Href.parse(href)).map((one) => ({
    sources: sourcesOf(database),
    table,
    ...one,
  }));
  used.value = [...used.value.filter((one) => !known.includes(one)), ...kept].slice(-MOST_FORMULAS);
}
