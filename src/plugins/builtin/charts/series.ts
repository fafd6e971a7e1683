import { formatCount } from "../../../common/counts";
import type { RowField, RowSet, SummaryKey } from "../../public";
import type { Series } from "./chart";
import { OTHER_COLOR, PALETTE } from "./look";

export const ONLY_SERIES: Series = { label: "", filters: [], color: PALETTE[0]! };
export const OTHER_SERIES: Series = { label: "(other)", filters: [], color: OTHER_COLOR };

export const colorsNote = (heading: string, total: number): string =>
  `${PALETTE.length} of the ${formatCount(total)} values of ${heading} have a colour.`;

/** A series for each of a field's commonest values, in the field's order. */
export async function commonestSeries(
  rows: RowSet,
  field: RowField | undefined,
): Promise<{ series: (Series & SummaryKey["groups"][number])[]; rest: Series[]; notes: string[] }> {
  if (!field) return { series: [], rest: [ONLY_SERIES], notes: [] };
  const of = { group: field.name, figures: ["count"] };
  const { keys, total } = await rows.summary({ of, order: { largest: "count" }, limit: PALETTE.length });
  const series = keys[0]!.groups.map((group, i) => ({ ...group, color: PALETTE[i]! }));
  return total > series.length
    ? { series, rest: [OTHER_SERIES], notes: [colorsNote(field.heading, total)] }
    : { series, rest: [], notes: [] };
}
