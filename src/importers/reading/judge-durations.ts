import { unitOfPattern } from "../../common/typed/durations";
import { excerpt } from "../wording";
import { areFew, isNearly, type Evidence, type Verdict } from "./verdict";

/** Undefined unless a workbook, the column's name or a value beyond any clock says that these are durations. */
export function judgeDurations(evidence: Evidence): Verdict | undefined {
  const { survey, hints, conventions } = evidence;
  const { count, example, beyondClock, storedPattern, twoParts, hasDecimals } = survey.durations;
  const isNamed = hints.isDuration && count > 0;
  if (!storedPattern && !isNamed && (!beyondClock || hints.isClock || hints.isCode)) return undefined;
  if (count * 2 <= survey.count && !storedPattern) return undefined;
  if (survey.markers.count > 0 && !conventions.readsMarkers) return {};

  const asText = (why: string, cell: string): Verdict =>
    storedPattern || isNearly(count, survey)
      ? { doubt: { why, between: ["hours", "minutes", "text"], cells: [cell] } }
      : {};
  if (!areFew(survey.count - count, count, evidence))
    return asText("is text, because some of its cells are not durations.", example);
  if (storedPattern) return { reading: unitOfPattern(storedPattern) };
  if (!isNamed) {
    const why = `has ${excerpt(beyondClock!)}, which could be a length of time. It is text until you choose.`;
    return asText(why, beyondClock!);
  }
  if (twoParts.count === 0) return { reading: "hours" };
  // Where all have two parts, either unit gives the same numbers.
  if (twoParts.count === count) return { reading: hints.isBrief || hasDecimals ? "minutes" : "hours" };
  const why = `has ${excerpt(twoParts.example)}, which could be hours or minutes. It is text until you choose.`;
  return asText(why, twoParts.example);
}
