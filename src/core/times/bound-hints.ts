import { isoParts } from "../../common/iso-dates";
import { attempt } from "../errors";
import { verdictOn } from "../facets/columns/verdict";
import { operatorOn } from "../facets/filter-keys";
import { headingOf } from "../schema/table-info";
import type { Selection } from "../table/selection";
import { meantFilter } from "./meant-filter";

export interface Hint {
  text: string;
  /** The words of a link to what was probably meant. */
  remedy: string;
  href: string;
}

/** For each comparison in the address that does not do what it seems to, because it compares times as text. */
export async function boundHints(selection: Selection): Promise<Hint[]> {
  const hints: Hint[] = [];
  for (const { column, pair } of selection.conditions) {
    const operator = column && pair && operatorOn(column.name, pair[0]);
    const parts = pair && isoParts(pair[1]);
    if (!operator || !parts || !/^[gl]te?$/.test(operator)) continue;
    const clock = (await attempt(() => verdictOn(selection, column))).value?.clock;
    if (!clock) continue;
    const [heading, bound] = [headingOf(column), pair[1]];
    const meant = meantFilter(column.name, operator, bound, clock);
    const href = selection.request.href
      .firstPage()
      .withoutPair(...pair)
      .add(...meant)
      .toString();
    const isMisspelled =
      !selection.times.has(column) &&
      clock.hasTimeOfDay &&
      (parts.mark !== clock.separator || clock.finest !== "second");
    if (parts.mark && isMisspelled) {
      const text = `${heading} does not write its times as “${bound}” is written, so the time of day is not compared rightly.`;
      hints.push({ text, remedy: "Compare them as times", href });
    } else if (!parts.mark && meant[0] !== pair[0] && /^(lte|gt)$/.test(operator)) {
      const stretch = parts.day ? "day" : "month";
      const [effect, remedy] = operator === "lte" ? ["left out", "Include"] : ["included", "Leave out"];
      const text = `The filter on ${heading} cuts ${bound} at its start, so the rest of that ${stretch} is ${effect}.`;
      hints.push({ text, remedy: `${remedy} the whole ${stretch}`, href });
    }
  }
  return hints;
}
