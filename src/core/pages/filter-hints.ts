import { ungrouped } from "../../common/counts";
import { attempt } from "../errors";
import { verdictOn } from "../facets/columns/verdict";
import { operatorOn } from "../facets/filter-keys";
import { looksNumeric } from "../formats/value-text";
import { headingOf } from "../schema/table-info";
import { comparesWithOne } from "../table/filter-pairs";
import type { Selection } from "../table/selection";
import { unitOf } from "../table/table-request";
import { boundHints, type Hint } from "../times/bound-hints";

/** For each comparison in the address that does not do what it seems to. */
export async function filterHints(selection: Selection): Promise<Hint[]> {
  return [...(await boundHints(selection)), ...(await commaHints(selection))];
}

/** SQLite takes `5,000` for text, and all text is greater than every number. */
async function commaHints(selection: Selection): Promise<Hint[]> {
  const hints: Hint[] = [];
  for (const { column, pair } of selection.conditions) {
    if (!column || !pair || !comparesWithOne(operatorOn(column.name, pair[0]))) continue;
    const [key, written] = pair;
    const meant = ungrouped(written).replace(",", ".");
    if (meant === written || !looksNumeric(meant) || unitOf(selection, column)?.read?.(written)) continue;
    if ((await attempt(() => verdictOn(selection, column))).value?.kind !== "number") continue;
    hints.push({
      text: `The filter on ${headingOf(column)} takes “${written}” for text, because of its comma.`,
      remedy: `Compare with the number ${meant}`,
      href: selection.request.href.firstPage().withoutPair(key, written).add(key, meant).toString(),
    });
  }
  return hints;
}
