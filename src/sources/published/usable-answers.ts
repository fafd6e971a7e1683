import { AnswerSheet, type Precomputed } from "../../core/databases/answers";
import type { Tally } from "../../core/facets/tally";
import { sqlName } from "../../core/schema/names";
import type { Column } from "../../core/schema/table-info";
import { decodeKey } from "../../core/table/keys";

/** In formats 1 and 2, by table and then by facet id: the commonest values, each as a key of value and filter value. */
type EarlierFacets = Record<string, Record<string, { limit: number; tallies: [string, number][] }>>;

const UNTYPED = [{ affinity: "BLOB" }, { affinity: "BLOB" }] as Column[];

/** Names the app in a page by its own scripts. Each is named by a hash of its code and of all that it can load. */
export function releaseIn(html: string): string {
  const scripts = html.matchAll(/<script type="module"[^>]* src="[./]+assets\/([^"]+)"/g);
  return Array.from(scripts, ([, name]) => name).join(" ");
}

/** Of another release's work, only what no release can read differently is used: counts of rows and of plain values. */
export function usableAnswers(
  { counts, answers, facets }: Precomputed & { facets?: EarlierFacets },
  release: string,
): Precomputed {
  if (!facets) return answers?.release === release ? { counts, answers } : { counts };
  const front = new AnswerSheet();
  for (const [table, byId] of Object.entries(facets)) {
    for (const [id, { limit, tallies }] of Object.entries(byId)) {
      const column = /^column:(.*)$/s.exec(id)?.[1];
      if (column !== undefined) front.set([table, "tally", id, sqlName(column), limit], tallies.map(unpack));
    }
  }
  return { counts, answers: { release, front: front.toString() } };
}

function unpack([values, count]: [string, number]): Tally {
  const [value = null, filterValue = null] = decodeKey(values, UNTYPED) ?? [];
  return { value, filterValue, count };
}
