import { foldName, freeName } from "../../common/fold-name";
import type { Job } from "../job";
import { excerpt } from "../wording";

/** The name itself, or the first of `name_2`, `name_3`… that is free. `taken` holds folded names. */
function nameOutside(name: string, taken: ReadonlySet<string>): string {
  return freeName(name, (one) => taken.has(foldName(one)), { first: 2 });
}

/** SQL text ends at a NUL, and SQLite cannot tell unpaired surrogates apart. */
function storable(name: string): string {
  return name.replace(/[\0\p{Surrogate}]/gu, "\ufffd");
}

/** Names that SQLite accepts. A name that is fine as it stands is never given to another column. */
export function columnNames(headings: readonly string[]): string[] {
  const taken = new Set(headings.map((heading) => foldName(storable(heading))));
  const seen = new Set([""]);
  return headings.map(storable).map((heading, i) => {
    const name = seen.has(foldName(heading)) ? nameOutside(heading || `column_${i + 1}`, taken) : heading;
    seen.add(foldName(name));
    taken.add(foldName(name));
    return name;
  });
}

/** For the column that keeps the cells which another could not read. */
export function companionName(name: string, taken: readonly string[]): string {
  return nameOutside(`${name}_text`, new Set(taken.map(foldName)));
}

export function noteRenamedColumns(job: Job, headings: readonly string[], names: readonly string[]): void {
  const changes = names.flatMap((name, i) =>
    name === headings[i] ? [] : [`${headings[i] ? excerpt(headings[i]) : "a blank"} is now ${excerpt(name)}`],
  );
  if (changes.length === 0) return;
  const more = changes.length > 10 ? `, and ${changes.length - 10} more` : "";
  job.note(`Column names must be filled in and distinct, so ${changes.slice(0, 10).join(", ")}${more}.`);
}

/** A name for a new table, as near as may be to the one that is wanted. */
export function freeTableName(job: Job, wanted: string, reserved: string[] = []): string {
  const existing = job.database.all("select name from sqlite_schema").map(([name]) => String(name));
  const promised = job.promisedTables.filter((name) => name !== job.input.table);
  const name = storable(wanted).replace(/^(?=sqlite_)/i, "_") || "table";
  return nameOutside(name, new Set([...existing, ...promised, ...reserved].map(foldName)));
}
