import { html, nothing, type TemplateResult } from "lit";
import { until } from "lit/directives/until.js";
import { plural } from "../../../common/counts";
import { tableLink } from "./page";
import type { Selection } from "./start";
import type { Place } from "./table";

/** Arguments that change how rows are shown, and not which. */
const PRESENTATION = /^_(sort|facet|size|col$|nocol|nofacet|nocount|nosuggest|labels?$|panel)/;

export function filtersNote(filters: string): unknown {
  const pairs = [...new URLSearchParams(filters)].filter(([name]) => !PRESENTATION.test(name));
  return pairs.length > 0
    ? html`, filtered by <code>${pairs.map((pair) => pair.join("=")).join(" & ")}</code>`
    : nothing;
}

/** Says which rows are selected. The count comes later, or not at all if it passes the time limit. */
export function selectedRows(
  place: Place,
  { sql, params, filters }: Selection,
  signal: AbortSignal,
): TemplateResult {
  const uncounted = "The rows";
  const counted = place.loupe
    .query(place.database, `select count(*) as total from (${sql})`, params, { signal })
    .then(
      ({ rows }) => plural(Number(rows[0]!.total), "row"),
      () => uncounted,
    );
  return html`<p>
    <strong>${until(counted, uncounted)}</strong> of ${tableLink(place, filters)}${filtersNote(filters)}
  </p>`;
}
