import { attempt } from "../errors";
import { isIdentifier, verdictOn } from "../facets/columns/verdict";
import type { ForeignKey } from "../schema/schema";
import type { TableRequest } from "../table/table-request";
import { isNamedAsTime } from "../times/time-names";
import { fieldOf, holderOf, pathWords, type Field } from "./fields";
import type { Choice } from "./view";

/** The nearest are offered. An address can name any other. */
const MOST_PATHS = 60;

export function choiceOf({ path, table, column }: Field, kind: Choice["kind"] = "other"): Choice {
  return { name: fieldOf(path, table, column).name, column: column.name, path: pathWords(path), kind };
}

/** The table's columns, then those of the tables that its keys lead to, nearest first. */
export async function choicesFor(resolved: TableRequest): Promise<Choice[]> {
  const { schema } = resolved;
  const places = [{ path: [] as ForeignKey[], table: resolved.table }];
  const choices: Choice[] = [];
  for (const { path, table } of places) {
    for (const column of table.columns) {
      const field = fieldOf(path, table, column);
      choices.push(choiceOf(field, await kindOf(resolved, field)));
    }
    for (const key of await schema.foreignKeysFrom(table)) {
      if (path.includes(key) || places.length >= MOST_PATHS) continue;
      const { value: other } = await attempt(() => schema.table(key.otherTable));
      if (other) places.push({ path: [...path, key], table: other });
    }
  }
  return choices;
}

/** It only decides what is offered first, so the declared type will do where the values cannot be had. */
async function kindOf(resolved: TableRequest, field: Field): Promise<Choice["kind"]> {
  const { column, path } = field;
  // Each table of a remote file would cost round trips, for columns that may never be chosen.
  const isWorthReading = path.length === 0 || !resolved.database.file.remote;
  const read = isWorthReading ? await attempt(() => verdictOn(holderOf(resolved, field), column)) : undefined;
  const declared = isNamedAsTime(column) ? "time" : /TEXT|BLOB/.test(column.affinity) ? "text" : "number";
  const kind = read?.value?.kind ?? declared;
  if (kind === "number") return isIdentifier(column) ? "key" : kind;
  return kind === "time" || kind === "key" ? kind : "other";
}
