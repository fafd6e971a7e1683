import { foldName } from "../../common/fold-name";
import type { Instance } from "../../core/databases/instance";
import { namesIn } from "../../sqlite/sql-text";

/**
 * Gives a judge of whether some SQL might never end, which nothing here could stop: whether it, or a view that it
 * names, has the WITH and the UNION that a recursive query needs.
 */
export async function endlessJudge(instance: Instance): Promise<(sql: string) => boolean> {
  const views: { name: string; words: Set<string> }[] = [];
  for (const database of instance.databases)
    for (const { name, sql, isView } of (await database.schema()).entries)
      if (isView) views.push({ name: foldName(name), words: namesIn(sql) });
  const endless = new Set<string>();
  const mayNotEnd = (words: Set<string>): boolean =>
    (words.has("with") && words.has("union")) || [...endless].some((name) => words.has(name));
  for (let before = -1; before !== endless.size;) {
    before = endless.size;
    for (const { name, words } of views) if (mayNotEnd(words)) endless.add(name);
  }
  return (sql) => mayNotEnd(namesIn(sql));
}
