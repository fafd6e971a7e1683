import { attempt } from "../errors";
import { nestedIn } from "../facets/columns/kinds";
import { isIdentifier } from "../facets/columns/number-role";
import { verdictOn } from "../facets/columns/verdict";
import type { Column, ForeignKey } from "../schema/table-info";
import type { TableRequest } from "../table/table-request";
import { isNamedAsTime } from "../times/time-names";
import { beyond, linkedField } from "./linked";
import { wordsOf } from "./make";

/** A field that the page's menus offer. */
export interface Choice {
  /** As the address has it. */
  name: string;
  column: string;
  /** In words, the keys that lead to it. */
  path: string[];
  kind: "number" | "time" | "key" | "other";
  /** As in the verdict on it. */
  width?: number;
  marks?: string[];
}

/** A table that keys lead to, and the way to make one of its columns a field of the first. */
interface Place {
  holder: TableRequest;
  links: ForeignKey[];
  reach: (column: Column) => Promise<Column>;
}

/** The nearest are offered. An address can name any other. */
const MOST_PATHS = 60;

export function choiceOf(column: Column): Choice {
  const words = wordsOf(column);
  return { name: column.name, column: words.at(-1)!, path: words.slice(0, -1), kind: "other" };
}

/** The table's columns and the keys inside them, then those of the tables that its keys lead to, nearest first. */
export async function choicesFor(resolved: TableRequest): Promise<Choice[]> {
  const places: Place[] = [{ holder: resolved, links: [], reach: (column) => Promise.resolve(column) }];
  const choices = new Map<string, Choice>();
  for (const { holder, links, reach } of places) {
    const { table, schema, database } = holder;
    // Each table of a remote file would cost round trips, for columns that may never be chosen.
    const isWorthReading = links.length === 0 || !database.file.remote;
    const columns = table.shown.filter((column) => column !== table.rowid);
    for (const column of columns) {
      const field = await reach(column);
      if (choices.has(field.name)) continue;
      const { value: verdict } = isWorthReading ? await attempt(() => verdictOn(holder, column)) : {};
      const { width, marks } = verdict ?? {};
      choices.set(field.name, {
        ...choiceOf(field),
        kind: kindOf(column, verdict?.kind, isIdentifier(resolved, column, field)),
        width,
        marks,
      });
      if (verdict) columns.push(...(await nestedIn(holder, column)));
    }
    for (const key of await schema.foreignKeysFrom(table)) {
      if (links.includes(key) || places.length >= MOST_PATHS) continue;
      const { value: far } = await attempt(() => beyond(holder, key));
      if (!far) continue;
      places.push({
        holder: far,
        links: [...links, key],
        reach: async (column) => reach(await linkedField(holder, key, far, column)),
      });
    }
  }
  return [...choices.values()];
}

/** It only decides what is offered first, so the declared type will do where the values cannot be had. */
function kindOf(column: Column, judged: string | undefined, isKey: boolean): Choice["kind"] {
  const kind =
    judged ?? (isNamedAsTime(column) ? "time" : /TEXT|BLOB/.test(column.affinity) ? "text" : "number");
  if (column.field?.part) return "other";
  if (kind === "number") return isKey ? "key" : kind;
  return kind === "time" || kind === "key" ? kind : "other";
}
