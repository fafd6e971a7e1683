import type { Budget } from "../../sqlite/budget";
import type { SqlValue } from "../../sqlite/values";
import type { Questions } from "../analysis/questions";
import { valueJson } from "../formats/value-json";
import { isNumber, looksNumeric, valueText } from "../formats/value-text";
import type { Pair } from "../addresses/href";
import { filterKey, pairFor } from "../table/filter-pairs";
import { loadLabels, simpleKeys } from "../table/labels";
import type { Selection } from "../table/selection";
import type { Facet } from "./requested";
import { facetSize } from "./facet-settings";
import type { Tally } from "./tally";

/** A facet as Datasette's JSON has it, which follows every filter. */
export interface FacetResult {
  results: unknown[];
  truncated: boolean;
}

export async function facetResult(
  selection: Selection,
  facet: Facet,
  questions: Questions,
  budget: () => Budget,
): Promise<FacetResult> {
  const { href } = selection.request;
  const size = facetSize(selection);
  const tallies = await questions.tally(facet, size + 1);
  const truncated = tallies.length > size;
  const shown = tallies.slice(0, size);
  const keys = (await simpleKeys(selection)).filter((key) => facet.id === `column:${key.columns[0]}`);
  const labels = await loadLabels(selection, keys, () => shown.map(({ value }) => value), budget());
  const keepType = needsTypes(facet, tallies, truncated);

  const results = shown.map(({ value, count, filterValue }) => {
    const [link, ...synonyms] = filtersFor(facet, filterValue, keepType);
    const applied = [link, ...synonyms].filter((pair) => href.has(...pair));
    const toggled =
      applied.length > 0
        ? applied.reduce((rest, pair) => rest.withoutPair(...pair), href)
        : href.add(...link);
    const found = labels.find(facet.column.name, value);
    return {
      value: valueJson(value),
      label: valueJson(found ? found.label : value),
      count,
      toggle_url: toggled.firstPage().toString(),
      selected: applied.length > 0,
    };
  });
  return { results, truncated };
}

/** Whether a value's link must tell the number 1 from the text "1". */
export function needsTypes({ column }: Facet, tallies: Tally[], truncated: boolean): boolean {
  return column.affinity === "BLOB" && (truncated || mixesNumbersAndText(tallies));
}

function mixesNumbersAndText(tallies: Tally[]): boolean {
  const values = tallies.map(({ value }) => value);
  return values.some(isNumber) && values.some((value) => typeof value === "string" && looksNumeric(value));
}

/** The argument that a value's link adds, then the others that mean the same. */
function filtersFor({ type, column }: Facet, value: SqlValue, keepType: boolean): [Pair, ...Pair[]] {
  if (type.name !== "column") return [[filterKey(column.name, type.operator), valueText(value)]];
  const plain = pairFor(column.name, value);
  return [
    pairFor(column.name, value, keepType),
    plain,
    pairFor(column.name, value, true),
    [`${column.name}__exact`, plain[1]],
  ];
}
